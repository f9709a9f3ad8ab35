//! Text that stays text wherever it is put, and numbers as text.

/// Safe as content or as a quoted attribute, in HTML, SVG and any other XML.
pub fn escape_html(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\t' | '\n' | '\r' => escaped.push(c),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// Text that a spreadsheet would run as a formula gets a leading `'`. A signed number is left alone.
pub(super) fn disarmed(text: &str) -> String {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if formula { format!("'{text}") } else { text.to_owned() }
}

/// One word of a POSIX shell command.
pub fn shell_quote(text: &str) -> String {
    // Only a NUL could be refused.
    shlex::Quoter::new().allow_nul(true).quote(text).unwrap_or_default().into_owned()
}

/// Appends the shortest text that reads back as exactly `value`.
pub fn push_number(text: &mut String, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}

/// Four significant figures for people to read, or three with an exponent. Whole numbers below a million are exact.
pub fn short_number(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if !value.is_finite() {
        value.to_string()
    } else if (1e-3..1e6).contains(&value.abs()) {
        let decimals = (3.0 - value.abs().log10().floor()).max(0.0) as usize;
        without_trailing_zeros(&format!("{value:.decimals$}")).to_owned()
    } else {
        with_exponent(value, 2)
    }
}

pub(super) fn with_exponent(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$e}");
    match text.split_once('e') {
        Some((digits, exponent)) => format!("{}e{exponent}", without_trailing_zeros(digits)),
        None => text,
    }
}

fn without_trailing_zeros(digits: &str) -> &str {
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn any_number_reads_back_exactly() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let random = (0..10_000).map(|_| f64::from_bits(rng.random())).filter(|value| !value.is_nan());
        for value in random.chain([0.0, -0.0, 10.0, 1e21, f64::INFINITY]) {
            let mut text = String::new();
            push_number(&mut text, value);
            assert_eq!(text.parse::<f64>().unwrap().to_bits(), value.to_bits(), "{text}");
        }
    }

    #[test]
    fn short_numbers_keep_four_figures() {
        let shown = [-0.0, 1.23456, -0.012345678, 9.99996, 1500.0, 123_456.0, 1.5e-7, 2e9].map(short_number);
        assert_eq!(shown, ["0", "1.235", "-0.01235", "10", "1500", "123456", "1.5e-7", "2e9"]);
    }

    #[test]
    fn markup_reads_back_as_the_same_text() {
        let text = "<a href=\"x\">'&amp;'</a>";
        let xml = format!("<t a=\"{0}\">{0}{1}</t>", escape_html(text), escape_html("\u{1}"));
        let document = roxmltree::Document::parse(&xml).unwrap();
        assert_eq!(document.root_element().attribute("a"), Some(text));
        assert_eq!(document.root_element().text().unwrap(), format!("{text}\u{fffd}"));
    }

    #[test]
    fn formulas_are_disarmed() {
        assert_eq!(["a,b", "-0.5", "=1+1", " @x"].map(disarmed), ["a,b", "-0.5", "'=1+1", "' @x"]);
    }

    #[cfg(unix)]
    #[test]
    fn a_shell_reads_a_quoted_word_back() {
        for word in ["", "a.b=1,2", "it's $HOME; `id` \"*\"\n~"] {
            let script = format!("printf '[%s]' {}", shell_quote(word));
            let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
            assert_eq!(output.stdout, format!("[{word}]").as_bytes());
        }
    }
}
