//! What to say about the habits that people bring from mathematics, MATLAB and the rest of Python.

/// What to write in place of a token that has no meaning where it stands.
pub fn instead_of(token: &str) -> Option<&'static str> {
    Some(match token {
        "^" => "write a power as `**`",
        _ if token.contains(['²', '³']) => "write a power as `**`",
        "·" | "×" | "⋅" => "multiply with `*`, or with `@` for a matrix",
        "−" | "–" => "type the minus sign as `-`",
        "∫" => "write `integral(x)`",
        "'" | "’" => "`A.T` is a transpose, and `derivative(x)` a rate of change",
        "%" | "//" => "a comment starts with `#`. There is no remainder or whole division",
        ":" => "there are no slices: list the entries or rows, as in `[J[0], J[2]]`",
        "{" | "}" => "group with `( )`, and write a vector as `[a, b]`",
        "\\" => "`solve(A, b)` is A⁻¹·b, and a line goes on for as long as a bracket is open",
        "," => "write a decimal with a point, and a vector as `[a, b]`",
        "=" => "a line sets one name, at its start. Compare with `==`",
        "&" | "|" | "and" | "or" | "not" => {
            "a condition is 1 or 0: multiply two for `and`, and take `maximum` for `or`"
        }
        "if" | "else" | "elif" | "?" => "choose with `where(condition, a, b)`",
        "for" | "while" => "there are no loops: every operator works on all the joints at once",
        "import" | "from" => "the functions need no import",
        "def" | "return" | "lambda" => "write the lines alone. The last is the result",
        _ => return None,
    })
}
