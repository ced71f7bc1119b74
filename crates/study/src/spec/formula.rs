//! Arithmetic as written in study files and flags: `1/2^10`, `2^-10`.
//!
//! `^` binds tighter than a sign and groups to the right, so `-2^2` is −4.

const MAX_LENGTH: usize = 4000;
const MAX_DEPTH: usize = 64;

#[derive(Debug, Clone)]
pub(crate) enum Formula {
    Constant(f64),
    Binary(char, Box<[Formula; 2]>),
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!("it is longer than the limit of {MAX_LENGTH} characters"));
        }
        let mut parser = Parser { rest: text, depth: 0 };
        let formula = parser.sum()?;
        if parser.rest.trim().is_empty() { Ok(formula) } else { Err(parser.unexpected()) }
    }

    pub fn value(&self) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Binary(operator, operands) => {
                let (a, b) = (operands[0].value(), operands[1].value());
                match operator {
                    '+' => a + b,
                    '-' => a - b,
                    '*' => a * b,
                    '/' => a / b,
                    _ => a.powf(b),
                }
            }
        }
    }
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
            None => "it ends too early".to_owned(),
            Some(',') => "a comma is ambiguous, so write decimals with a point and no thousands separator".to_owned(),
            Some(_) => format!("`{}` is unexpected", crate::format::excerpt(self.rest.trim())),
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
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("it is nested deeper than the limit of {MAX_DEPTH}"));
        }
        let formula = match self.take("+-") {
            Some(sign) => Formula::Binary(sign, Box::new([Formula::Constant(0.0), self.signed()?])),
            None => {
                let base = self.atom()?;
                if self.take("^").is_some() { Formula::Binary('^', Box::new([base, self.signed()?])) } else { base }
            }
        };
        self.depth -= 1;
        Ok(formula)
    }

    fn atom(&mut self) -> Parsed {
        if self.take("(").is_some() {
            let inner = self.sum()?;
            return self.take(")").map(|_| inner).ok_or_else(|| self.unexpected());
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
        let cases =
            [("1/2^10", 1.0 / 1024.0), ("2^-10", 1.0 / 1024.0), ("-2^2", -4.0), ("2^3^2", 512.0), ("5e-1-1", -0.5)];
        for (text, value) in cases {
            assert_eq!(Formula::parse(text).unwrap().value(), value, "{text}");
        }
    }

    #[test]
    fn malformed_text_is_refused() {
        for text in ["", "1 000", "1,5", "2^", "(1", "1..2", "nan", &"(".repeat(1000)] {
            assert!(Formula::parse(text).is_err(), "{text}");
        }
    }
}
