//! Python's `math` module. Where a function has no finite value, Python refuses, and so does this.

use super::call::{optional, unsupported};
use super::operators::{arithmetic, binary};
use super::special::{self, Wide};
use super::value::{Value, checked};
use crate::input::{Error, Result};

pub const FUNCTIONS: &str = "acos acosh asin asinh atan atan2 atanh cbrt ceil comb copysign cos cosh degrees dist erf \
    erfc exp exp2 expm1 fabs factorial floor fma fmod frexp fsum gamma gcd hypot isclose isfinite isinf isnan isqrt lcm \
    ldexp lgamma log log10 log1p log2 modf nextafter perm pow prod radians remainder sin sinh sqrt sumprod tan tanh \
    trunc ulp";

pub fn function(name: &str, arguments: &[Value]) -> Result<Value> {
    Ok(match (name, arguments) {
        ("floor" | "ceil" | "trunc", [value]) if value.as_whole().is_some() => Value::Int(value.whole()?),
        ("floor", [x]) => Value::truncated(x.number()?.floor())?,
        ("ceil", [x]) => Value::truncated(x.number()?.ceil())?,
        ("trunc", [x]) => Value::truncated(x.number()?)?,
        ("isfinite", [x]) => Value::Bool(x.number()?.is_finite()),
        ("isinf", [x]) => Value::Bool(x.number()?.is_infinite()),
        ("isnan", [x]) => Value::Bool(x.number()?.is_nan()),
        ("isclose", [a, b, tolerances @ ..]) => Value::Bool(is_close(a.number()?, b.number()?, tolerances)?),
        ("modf", [x]) => {
            let x = x.number()?;
            let fraction = if x.is_infinite() { 0.0 } else { x.fract() };
            Value::pair(Value::Float(fraction.copysign(x)), Value::Float(x.trunc()))
        }
        ("frexp", [x]) => {
            let (fraction, exponent) = libm::frexp(x.number()?);
            Value::pair(Value::Float(fraction), Value::Int(exponent.into()))
        }
        ("prod", [list] | [list, _]) => {
            let start = arguments.get(1).cloned().unwrap_or(Value::Int(1));
            start.number()?;
            list.items()?.iter().try_fold(start, |product, item| item.number().and(binary("*", &product, item)))?
        }
        ("sumprod", [p, q]) => sum_of_products(&paired(name, p, q)?)?,
        ("fsum", [list]) => real(name, &list.items()?)?,
        ("dist", [p, q]) => {
            let differences = paired(name, p, q)?.into_iter().map(|(a, b)| Ok(a.number()? - b.number()?));
            Value::Float(special::norm(&differences.collect::<Result<Vec<_>>>()?))
        }
        ("factorial" | "comb" | "perm" | "gcd" | "lcm" | "isqrt", _) => {
            let wholes = arguments.iter().map(Value::whole).collect::<Result<Vec<_>>>()?;
            Value::Int(checked(counting(name, &wholes).ok_or_else(|| unsupported(name, arguments))?)?)
        }
        ("ldexp", [_, exponent]) => exponent.whole().and(real(name, arguments))?,
        _ if name != "fsum" && FUNCTIONS.split(' ').any(|known| known == name) => real(name, arguments)?,
        _ => return Err(unsupported(name, arguments)),
    })
}

fn numbers(values: &[Value]) -> Result<Vec<f64>> {
    values.iter().map(Value::number).collect()
}

/// The functions from floats to a float.
fn real(name: &str, arguments: &[Value]) -> Result<Value> {
    let numbers = numbers(arguments)?;
    let result = match (name, &numbers[..]) {
        ("fsum", _) => special::sum(&numbers),
        ("hypot", _) => return Ok(Value::Float(special::norm(&numbers))),
        ("degrees", [x]) => return Ok(Value::Float(x.to_degrees())),
        ("pow", &[x, y]) => arithmetic("**", x, y)?,
        ("log", &[x, base]) if x <= 0.0 || base <= 0.0 => f64::NAN,
        ("log", [x, base]) => arithmetic("/", x.ln(), base.ln())?,
        ("atan2", &[y, x]) => y.atan2(x),
        ("copysign", &[x, sign]) => x.copysign(sign),
        ("fmod", [x, y]) => x % y,
        ("remainder", &[x, y]) => libm::remainder(x, y),
        ("ldexp", &[x, exponent]) => libm::ldexp(x, exponent as i32),
        ("nextafter", &[x, towards]) => return Ok(Value::Float(libm::nextafter(x, towards))),
        ("fma", &[x, y, z]) => x.mul_add(y, z),
        (_, &[x]) => of_one(name, x).ok_or_else(|| unsupported(name, arguments))?,
        _ => return Err(unsupported(name, arguments)),
    };
    let undefined = result.is_nan() && !numbers.iter().any(|x| x.is_nan());
    if undefined || (result.is_infinite() && numbers.iter().all(|x| x.is_finite())) {
        let shown: Vec<_> = numbers.iter().take(4).map(|x| format!("{x:?}")).collect();
        return Err(Error::new(format!("`{name}({})` has no finite, real value", shown.join(", "))));
    }
    Ok(Value::Float(result))
}

fn of_one(name: &str, x: f64) -> Option<f64> {
    Some(match name {
        "sin" => x.sin(),
        "cos" => x.cos(),
        "tan" => x.tan(),
        "asin" => x.asin(),
        "acos" => x.acos(),
        "atan" => x.atan(),
        "sinh" => x.sinh(),
        "cosh" => x.cosh(),
        "tanh" => x.tanh(),
        "asinh" => x.asinh(),
        "acosh" => x.acosh(),
        "atanh" => x.abs().atanh().copysign(x),
        "sqrt" => x.sqrt(),
        "cbrt" => x.cbrt(),
        "exp" => x.exp(),
        "exp2" => x.exp2(),
        "expm1" => x.exp_m1(),
        "log" => x.ln(),
        "log2" => x.log2(),
        "log10" => x.log10(),
        "log1p" => x.ln_1p(),
        "fabs" => x.abs(),
        "radians" => x.to_radians(),
        "erf" => libm::erf(x),
        "erfc" => libm::erfc(x),
        "gamma" => libm::tgamma(x),
        "lgamma" => libm::lgamma(x),
        "ulp" if x.is_infinite() => x.abs(),
        "ulp" => x.abs().next_up() - x.abs(),
        _ => return None,
    })
}

/// The functions of whole numbers. The outer option is for arguments that they do not take; the inner for overflow.
fn counting(name: &str, wholes: &[i128]) -> Option<Option<i128>> {
    Some(match (name, wholes) {
        ("gcd", _) => wholes.iter().try_fold(0, |all, next| Some(gcd(all, next.checked_abs()?))),
        ("lcm", _) => wholes.iter().try_fold(1, |all: i128, next| {
            let next = next.checked_abs()?;
            (all / gcd(all, next).max(1)).checked_mul(next)
        }),
        ("isqrt", &[n @ (0..)]) => Some(n.isqrt()),
        ("factorial" | "perm", &[n @ (0..)]) => (1..=n).try_fold(1, i128::checked_mul),
        ("perm" | "comb", &[n @ (0..), k]) if k > n => Some(0),
        ("perm", &[n, k @ (0..)]) if n >= 0 => (0..k).map(|i| n - i).try_fold(1, i128::checked_mul),
        ("comb", &[n, k @ (0..)]) if n >= 0 => {
            (0..k.min(n - k)).try_fold(1, |ways: i128, i| Some(ways.checked_mul(n - i)? / (i + 1)))
        }
        _ => return None,
    })
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

fn is_close(a: f64, b: f64, tolerances: &[Value]) -> Result<bool> {
    let relative = optional(tolerances, 0).map_or(Ok(1e-9), Value::number)?;
    let absolute = optional(tolerances, 1).map_or(Ok(0.0), Value::number)?;
    if relative < 0.0 || absolute < 0.0 {
        return Err(Error::new("the tolerances of `isclose` cannot be negative"));
    }
    Ok(a == b || ((a - b).is_finite() && (a - b).abs() <= absolute.max(relative * a.abs().max(b.abs()))))
}

fn paired(name: &str, p: &Value, q: &Value) -> Result<Vec<(Value, Value)>> {
    let (p, q) = (p.items()?, q.items()?);
    if p.len() != q.len() {
        return Err(Error::new(format!("`{name}` needs lists of one length, not {} and {}", p.len(), q.len())));
    }
    Ok(p.into_iter().zip(q).collect())
}

fn sum_of_products(pairs: &[(Value, Value)]) -> Result<Value> {
    if pairs.iter().all(|(a, b)| a.as_whole().is_some() && b.as_whole().is_some()) {
        return pairs.iter().try_fold(Value::Int(0), |sum, (a, b)| binary("+", &sum, &binary("*", a, b)?));
    }
    let mut sum = Wide::from(0.0);
    for (a, b) in pairs {
        sum = sum + Wide::from(a.number()?) * Wide::from(b.number()?);
    }
    Ok(Value::Float(sum.rounded()))
}
