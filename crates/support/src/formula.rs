//! Arithmetic as written in study files and flags: `1/2^10`, `2^-10`, `sin(pi*x) * y`.
//!
//! `^` binds tighter than a sign and groups to the right, so `-2^2` is −4.

/// A function's name, and its value and derivative.
type Function = (&'static str, fn(f64) -> (f64, f64));

const FUNCTIONS: [Function; 13] = [
    ("sin", |a| (a.sin(), a.cos())),
    ("cos", |a| (a.cos(), -a.sin())),
    ("tan", |a| (a.tan(), a.cos().powi(-2))),
    ("atan", |a| (a.atan(), 1.0 / (1.0 + a * a))),
    ("sinh", |a| (a.sinh(), a.cosh())),
    ("cosh", |a| (a.cosh(), a.sinh())),
    ("tanh", |a| (a.tanh(), a.cosh().powi(-2))),
    ("exp", |a| (a.exp(), a.exp())),
    ("ln", |a| (a.ln(), 1.0 / a)),
    ("log", |a| (a.ln(), 1.0 / a)),
    ("sqrt", |a| (a.sqrt(), 0.5 / a.sqrt())),
    ("abs", |a| (a.abs(), a.signum())),
    ("step", |a| (if a.is_nan() { a } else { f64::from(a >= 0.0) }, 0.0)),
];

/// The "axis" that `t` is bound to.
pub const TIME: usize = 3;

const MAX_LENGTH: usize = 2000;
const MAX_DEPTH: usize = 64;

#[derive(Debug, Clone)]
pub enum Formula {
    Constant(f64),
    /// A letter, and once bound the axis that it stands for.
    Variable(char, usize),
    Call(Function, Box<Formula>),
    /// An operator, or `<` for `min`, `>` for `max` and `∠` for `atan2`.
    Binary(char, Box<[Formula; 2]>),
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.chars().count() > MAX_LENGTH {
            return Err(format!("it is longer than the limit of {MAX_LENGTH} characters"));
        }
        let mut parser = Parser { rest: text, depth: 0 };
        let formula = parser.sum()?;
        if parser.rest.trim().is_empty() { Ok(formula) } else { Err(parser.unexpected()) }
    }

    /// The value, unless it depends on a variable.
    pub fn constant(&self) -> Option<f64> {
        self.bind(&|_| None).ok().map(|formula| formula.at([0.0; 3], 0.0).0)
    }

    /// Ties each variable to its axis, or returns a letter that has none.
    pub fn bind(&self, axis: &dyn Fn(char) -> Option<usize>) -> Result<Self, char> {
        Ok(match self {
            Self::Constant(value) => Self::Constant(*value),
            Self::Variable(name, _) => Self::Variable(*name, axis(*name).ok_or(*name)?),
            Self::Call(function, argument) => Self::Call(*function, Box::new(argument.bind(axis)?)),
            Self::Binary(operator, operands) => {
                Self::Binary(*operator, Box::new([operands[0].bind(axis)?, operands[1].bind(axis)?]))
            }
        })
    }

    /// Whether any of these letters is in it.
    pub fn uses(&self, letters: &str) -> bool {
        self.bind(&|name| (!letters.contains(name)).then_some(0)).is_err()
    }

    pub fn times(self, other: Self) -> Self {
        Self::Binary('*', Box::new([self, other]))
    }

    /// The value at a point and a time, and the gradient by the chain rule.
    pub fn at(&self, point: [f64; 3], time: f64) -> (f64, [f64; 3]) {
        // What does not vary adds nothing, even where its factor is not finite, as ln a is for x^2 at x < 0.
        let chain = |slope: f64, change: f64| if change == 0.0 { 0.0 } else { slope * change };
        match self {
            Self::Constant(value) => (*value, [0.0; 3]),
            Self::Variable(_, TIME) => (time, [0.0; 3]),
            Self::Variable(_, axis) => (point[*axis], [0, 1, 2].map(|other| f64::from(other == *axis))),
            Self::Call((_, function), argument) => {
                let (a, da) = argument.at(point, time);
                let (value, slope) = function(a);
                (value, da.map(|da| chain(slope, da)))
            }
            Self::Binary(operator, operands) => {
                let ((a, da), (b, db)) = (operands[0].at(point, time), operands[1].at(point, time));
                let (value, by_a, by_b) = match operator {
                    '+' => (a + b, 1.0, 1.0),
                    '-' => (a - b, 1.0, -1.0),
                    '*' => (a * b, b, a),
                    '/' => (a / b, 1.0 / b, -a / (b * b)),
                    '^' => (a.powf(b), b * a.powf(b - 1.0), a.powf(b) * a.ln()),
                    '∠' => (a.atan2(b), b / (a * a + b * b), -a / (a * a + b * b)),
                    _ if a.is_nan() || !b.is_nan() && (a < b) == (*operator == '<') => (a, 1.0, 0.0),
                    _ => (b, 0.0, 1.0),
                };
                (value, [0, 1, 2].map(|axis| chain(by_a, da[axis]) + chain(by_b, db[axis])))
            }
        }
    }
}

/// The value and the gradient of each of up to three components. One that is left out is zero.
pub fn vector_at(components: &[Formula], point: [f64; 3], time: f64) -> [(f64, [f64; 3]); 3] {
    [0, 1, 2].map(|c| components.get(c).map_or((0.0, [0.0; 3]), |u| u.at(point, time)))
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

type Parsed = Result<Formula, String>;

impl Parser<'_> {
    /// Takes the next character if it is one of `symbols`.
    fn take(&mut self, symbols: &str) -> Option<char> {
        self.rest = self.rest.trim_start();
        let symbol = self.rest.chars().next().filter(|&c| symbols.contains(c))?;
        self.rest = &self.rest[symbol.len_utf8()..];
        Some(symbol)
    }

    fn unexpected(&self) -> String {
        match self.rest.trim().chars().next() {
            None if self.depth > 0 => "a bracket is not closed; quote a formula that holds a comma".to_owned(),
            None => "it ends too early".to_owned(),
            Some(',') => "a comma is ambiguous, so write decimals with a point and no thousands separator".to_owned(),
            Some(_) => format!("`{}` is unexpected", crate::text::excerpt(self.rest.trim())),
        }
    }

    fn chain(&mut self, operators: &str, operand: fn(&mut Self) -> Parsed) -> Parsed {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(operators) {
            left = Formula::Binary(operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn sum(&mut self) -> Parsed {
        self.chain("+-", |parser| parser.chain("*/", Self::signed))
    }

    fn signed(&mut self) -> Parsed {
        if let Some(sign) = self.take("+-") {
            return Ok(Formula::Binary(sign, Box::new([Formula::Constant(0.0), self.signed()?])));
        }
        let base = self.atom()?;
        Ok(if self.take("^").is_some() { Formula::Binary('^', Box::new([base, self.signed()?])) } else { base })
    }

    /// What stands between `opening` and `closing`. An empty `opening` has been read already.
    fn enclosed(&mut self, opening: &str, closing: &str) -> Parsed {
        if !opening.is_empty() && self.take(opening).is_none() {
            return Err(self.unexpected());
        }
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("its brackets are nested deeper than the limit of {MAX_DEPTH}"));
        }
        let inner = self.sum()?;
        self.take(closing).ok_or_else(|| self.unexpected())?;
        self.depth -= 1;
        Ok(inner)
    }

    /// The two arguments of a function that counts as an operator.
    fn pair(&mut self, operator: char) -> Parsed {
        Ok(Formula::Binary(operator, Box::new([self.enclosed("(", ",")?, self.enclosed("", ")")?])))
    }

    fn named(&mut self, name: &str) -> Parsed {
        match name {
            "pi" => Ok(Formula::Constant(std::f64::consts::PI)),
            "x" | "y" | "z" | "r" | "t" => Ok(Formula::Variable(char::from(name.as_bytes()[0]), 0)),
            "min" => self.pair('<'),
            "max" => self.pair('>'),
            "atan" if self.take("2").is_some() => self.pair('∠'),
            _ => match FUNCTIONS.iter().find(|function| function.0 == name) {
                Some(&function) => Ok(Formula::Call(function, Box::new(self.enclosed("(", ")")?))),
                None => Err(format!("`{}` is no function or coordinate", crate::text::excerpt(name))),
            },
        }
    }

    fn atom(&mut self) -> Parsed {
        if self.take("(").is_some() {
            return self.enclosed("", ")");
        }
        let (name, rest) =
            self.rest.split_at(self.rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(self.rest.len()));
        if !name.is_empty() {
            self.rest = rest;
            return self.named(&name.to_lowercase());
        }
        // The longest run that reads as a number.
        let run = self.rest.find(|c: char| !(c.is_ascii_digit() || ".eE+-".contains(c))).unwrap_or(self.rest.len());
        let number = (1..=run).rev().find_map(|end| Some((self.rest[..end].parse().ok()?, end)));
        let (value, end) = number.ok_or_else(|| self.unexpected())?;
        self.rest = &self.rest[end..];
        Ok(Formula::Constant(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn precedence_is_that_of_mathematics() {
        let cases = [
            ("1/2^10", 1.0 / 1024.0),
            ("2^-10", 1.0 / 1024.0),
            ("-2^2", -4.0),
            ("2^3^2", 512.0),
            ("5e-1-1", -0.5),
            ("atan2(0, -1)", std::f64::consts::PI),
        ];
        for (text, value) in cases {
            assert_eq!(Formula::parse(text).unwrap().constant(), Some(value), "{text}");
        }
    }

    #[test]
    fn gradients_match_differences() {
        let calls = FUNCTIONS.map(|(name, _)| format!("{name}(x*y + z/4)"));
        for text in
            calls.iter().map(String::as_str).chain(["(x - 1)^2 / y", "x^y", "min(x, y) * max(y, -z)", "atan2(y, -x)"])
        {
            let formula = Formula::parse(text).unwrap().bind(&|name| "xyz".find(name)).unwrap();
            for axis in 0..3 {
                let shifted =
                    |step: f64| formula.at([0, 1, 2].map(|a| [0.3, 0.7, 1.1][a] + step * f64::from(a == axis)), 0.0);
                assert!((shifted(0.0).1[axis] - (shifted(1e-6).0 - shifted(-1e-6).0) / 2e-6).abs() < 1e-8, "{text}");
            }
        }
    }

    #[test]
    fn malformed_text_is_refused() {
        for text in ["", "1 000", "1,5", "2^", "(1", "1..2", "nan", &"(".repeat(1000)] {
            assert!(Formula::parse(text).is_err(), "{text}");
        }
    }
}
