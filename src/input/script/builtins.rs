//! What a call of each known function of Sage, Python, PARI or Magma gives. `library` has the names of those
//! functions.
//!
//! A call has three kinds of outcome:
//!
//! - `None`: we do not *follow* the function with these arguments, which means that we do not work out its result.
//!   An example is `next_prime("x")`.
//! - An error, or an unknown value with the error as its cause: we follow the call, and it fails, as
//!   `previous_prime(2)` does.
//! - A value. It is unknown for a function such as `gcd`, of which we know only that it does no harm.
//!
//! The [`Sort`] of a number is its type in the script's language. It matters because a quotient of Python's
//! integers (`Sort::Native`) is a float, and one of Sage's integers (`Sort::Integer`) is a fraction.
//!
//! A list or a function *escapes* when it goes where we cannot see. From then on we assume that the list may be
//! changed, or the function be called, at any time. `blame` and `unfollowed` both give an unknown value, whose cause
//! is that of an unknown argument if there is one. `unfollowed` also lets the arguments escape.

use super::Interpreter;
use super::calls::Arguments;
use super::fields::Field;
use super::library::{Bound, Builtin};
use super::literals::integer_in;
use super::memory::GLOBAL;
use super::numbers::{Number, Sort};
use super::value::{Unknown, Value, shown};
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::number;
use crate::input::syntax::Language;
use crate::input::syntax::tree::Operator;
use crate::integer::is_prime;
use num_bigint::BigInt;
use std::sync::Arc;

/// The way in which the search for a prime goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Up,
    Down,
}

impl Interpreter<'_> {
    /// The result of a call of `builtin`. `name` is the script's word for the function. It is empty if the function
    /// is given by an expression, as in `functions[0](3)`.
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        name: &str,
        arguments: &Arguments,
    ) -> Option<Value> {
        use Builtin::*;
        let line = arguments.line;
        let shown_name = if name.is_empty() { "this expression".into() } else { shown(name) };
        let unknown = || Unknown::new(line, format!("the value of {shown_name} is not followed"));
        match builtin {
            Curve => Some(self.construct(name, arguments)),
            CurveFromJ(system) => Some(self.construct_from_j(arguments, system)),
            Field | Extension | Polynomials | Indeterminate | Residues | Rationals | Generator
            | Irreducible => self.ring(builtin, arguments),
            // `dict(p=97, a=2, b=3)`. A spread is an argument such as `*rest` whose members we do not know.
            Dictionary if arguments.positional.is_empty() && !arguments.has_spread => {
                Some(self.new_dictionary(arguments.named.clone(), line))
            }
            // A function such as `print` or `len`, which neither keeps nor changes its arguments.
            Print => Some(self.blame(&arguments.all(), unknown())),
            // `min(v, w)` is v or w itself, so the script can change either list through the result.
            Pick if arguments.all().len() > 1 => Some(self.unfollowed(&arguments.all(), unknown())),
            // A function such as `sorted`, which changes no list, but whose result may hold a list's members.
            Read | Pick => {
                let operands = arguments.all();
                self.memory.escape_members_of_each(&operands, line);
                Some(self.blame(&operands, unknown()))
            }
            // `Reflect` is a function such as `globals()` or `vars()`, through whose result the script can assign its
            // own variables. `vars(object)` gives no such access.
            Reflect if name == "vars" && !arguments.positional.is_empty() => None,
            // After GP's `alias(b, a)`, each assignment to b changes a. A second name for a known function is harmless.
            RunCode
                if name == "alias"
                    && !matches!(arguments.positional[..], [_, Value::Builtin(_)]) =>
            {
                self.builtin(Reflect, name, arguments)
            }
            RunCode | Reflect | Variables | Exit | Preparser => {
                self.act_on_script(builtin, name, arguments);
                Some(self.unfollowed(&arguments.all(), unknown()))
            }
            _ => self.computed(builtin, arguments),
        }
    }

    /// The result of a function that computes a number or a list, or takes a curve to another field.
    fn computed(&mut self, builtin: Builtin, arguments: &Arguments) -> Option<Value> {
        use Builtin::*;
        let line = arguments.line;
        // The named arguments that the call may have, with blanks between them.
        let allowed_names = match builtin {
            // `next_prime(n, proof=False)` finds the same prime as `next_prime(n)`.
            PrimeAbove(_) | PrimeBelow(_) => "proof Proof",
            Integer | Int => "base",
            _ => "",
        };
        if !arguments.has_only(allowed_names) {
            return None;
        }
        let number = match (builtin, &arguments.positional[..]) {
            (ChangeField | ExtendField | Reduce | CountModulo, [Value::Curve(index), field]) => {
                return self.change_field(*index, field, builtin, line);
            }

            // These give lists. GP's `ellfromj(j)` gives the coefficients of a curve. Vectors of GP and sequences of
            // Magma are stored as tuples, since no other variable can change them.
            (CoefficientsFromJ, [Value::Number(j)]) => {
                let coefficients = self.coefficients_from_j(j, Language::Gp);
                let as_tuple = |all: Vec<Number>| {
                    self.new_tuple(all.into_iter().map(Value::from).collect(), line)
                };
                return Some(Value::or_unknown(coefficients.map(as_tuple), line));
            }
            (Copy, [list]) => {
                let members = self.copy_of_members(list)?;
                return Some(self.new_list(members, line));
            }
            // Magma's function, which converts each member into the ring.
            (ChangeUniverse, [list, ring]) => {
                let members = self.copy_of_members(list)?;
                let converted =
                    members.iter().map(|member| self.convert(ring, member, line)).collect();
                return Some(self.new_tuple(converted, line));
            }
            (Range, bounds) => return self.range(bounds, line),
            (Primes, bounds) => return self.primes_in_range(bounds, line),

            // These give numbers.
            (Mod, [Value::Number(value), modulus]) => residue(value, modulus.integer()?),
            (Integer | Int, [value, rest @ ..]) => {
                let base = rest.first().or(arguments.named("base"));
                self.cast_to_integer(builtin, value, base)?
            }
            (Power, [Value::Number(base), Value::Number(exponent)]) => {
                self.apply(Operator::Power, base, exponent)
            }
            (Power | PowerModulo, [base, exponent, modulus]) => {
                self.modular_power(builtin, base.number()?, exponent.number()?, modulus.number()?)?
            }
            (InverseModulo, [value, modulus]) => {
                let inverse =
                    self.power_modulo(&value.integer()?, &BigInt::from(-1), &modulus.integer()?);
                inverse.map(|inverse| Number::whole(inverse, Sort::Integer))
            }
            (PrimeAbove(bound), [start]) => {
                self.nearest_prime(start.integer()?, Direction::Up, bound)
            }
            (PrimeBelow(bound), [start]) => {
                self.nearest_prime(start.integer()?, Direction::Down, bound)
            }
            (Sum, [list]) => self.combine_members(list, Operator::Add, 0)?,
            (Product, [list]) => self.combine_members(list, Operator::Multiply, 1)?,
            _ => return None,
        };
        Some(Value::or_unknown(number, line))
    }

    /// `int(…)` or `Integer(…)`, of a number or of a string of digits such as in `int("ff", 16)`.
    fn cast_to_integer(
        &mut self,
        cast: Builtin,
        value: &Value,
        base: Option<&Value>,
    ) -> Option<Result<Number>> {
        // `Language::List` is a plain list of assignments in no particular language, so its `int` is not Python's.
        let is_pythons_int = cast == Builtin::Int && self.setting.language != Language::List;
        let sort = if is_pythons_int { Sort::Native } else { Sort::Integer };
        match (value, base) {
            (Value::Text(digits), _) => {
                // With the base 0, a prefix such as 0x says what the base is.
                let base = base.map_or(Some(BigInt::ZERO), Value::integer)?;
                self.spend_on_digits(digits).ok()?;
                let integer = integer_in(digits, base.try_into().ok()?);
                Some(integer.map(|integer| Number::whole(integer, sort)))
            }
            // `lifted` gives an integer itself, or the residue of an element of F_p. A fraction is not followed.
            (Value::Number(number), None) if !number.is_in_extension() => {
                Some(Ok(Number::whole(number.lifted()?, sort)))
            }
            _ => None,
        }
    }

    /// `pow(base, exponent, modulus)` or `power_mod(base, exponent, modulus)`, for three integers.
    fn modular_power(
        &mut self,
        function: Builtin,
        base: &Number,
        exponent: &Number,
        modulus: &Number,
    ) -> Option<Result<Number>> {
        let m = modulus.integer()?;
        let power = self.power_modulo(&base.integer()?, &exponent.integer()?, &m);
        let is_native = |number: &Number| matches!(number.sort, Sort::Native);
        let sort = match function {
            _ if is_native(base) && is_native(exponent) && is_native(modulus) => Sort::Native,
            // Sage's `power_mod` may keep the type of its base.
            Builtin::PowerModulo if is_native(base) => Sort::Native,
            // Some versions of Sage give an integer here, and others a residue mod m. This sort allows for both.
            Builtin::Power if self.setting.language.is_python_or_sage() => Sort::MaybeReduced(m),
            _ => Sort::Integer,
        };
        Some(power.map(|power| Number::whole(power, sort)))
    }

    /// The sum or the product of a list of numbers. `neutral` is the result for an empty list.
    fn combine_members(
        &mut self,
        list: &Value,
        operator: Operator,
        neutral: u8,
    ) -> Option<Result<Number>> {
        let members = self.memory.numbers(list)?;
        let neutral = Number::whole(neutral.into(), Sort::Native);
        Some(members.iter().try_fold(neutral, |total, member| self.apply(operator, &total, member)))
    }

    /// The first prime from `start` on, in this direction. `bound` says whether `start` itself counts. With
    /// `Bound::Either` we do not know that, so it is an error if `start` is prime.
    fn nearest_prime(
        &mut self,
        start: BigInt,
        direction: Direction,
        bound: Bound,
    ) -> Result<Number> {
        // The search is paid for in advance, from the script's budget of work, by a rough estimate. About one number in
        // 0.7·bits is prime, and trial division leaves about one in ten to be tested. Each test is a power with an
        // exponent of `bits` bits.
        let bits = start.bits();
        let expected_tests = bits / 12 + 1;
        self.calculator.spend_on_power(bits * expected_tests, bits)?;

        let two = BigInt::from(2);
        let step: i8 = if direction == Direction::Up { 1 } else { -1 };
        let mut candidate = if bound == Bound::Exclusive { &start + step } else { start.clone() };
        if direction == Direction::Up {
            candidate = candidate.max(two.clone());
        }
        while candidate >= two && !is_prime(candidate.magnitude()) {
            candidate += step;
        }
        if candidate < two {
            return refuse!(Malformed, "there is no prime so small");
        }
        if bound == Bound::Either && candidate == start {
            return refuse!(
                Ambiguous,
                "PARI's nextprime gives a prime back, and SymPy's gives the next one"
            );
        }
        Ok(Number::whole(candidate, Sort::Integer))
    }

    /// Allows for a function that ends the script, changes its syntax, or assigns its names.
    fn act_on_script(&mut self, builtin: Builtin, name: &str, arguments: &Arguments) {
        let line = arguments.line;
        let actor = if name.is_empty() { "what is loaded there".into() } else { shown(name) };
        let why_unknown = Unknown::new(line, format!("{actor} could assign any name"));
        let strings: Option<Vec<&str>> = arguments.positional.iter().map(Value::text).collect();
        match (builtin, strings) {
            (Builtin::Exit, _) => self.leave(line),
            // `preparser(False)` switches Sage to Python's syntax. Every curve that is built after it gets the error
            // in `barrier` in place of a count.
            (Builtin::Preparser, _) => {
                let message = format!("line {line} may change what ^ and / mean: leave it out");
                self.curves.barrier = Some(InputError::new(ErrorKind::Ambiguous, message));
            }
            // The script can keep the result of `globals()`, and assign any name through it at any later time. So
            // every name is unknown from here on, even after a new assignment.
            (Builtin::Reflect, _) => self.memory.lose_for_good(why_unknown),
            // `var('x y')` makes x and y variables of polynomials.
            (Builtin::Variables, Some(strings)) => {
                for letter in strings.into_iter().flat_map(number::words) {
                    self.bind(GLOBAL, letter, Number::letter(letter, None).into(), line);
                }
            }
            // `exec(…)`, or `var` of a string that we do not know. Each name is unknown until it is assigned again.
            _ => {
                // Code that is run unseen may also define functions, whose later calls could assign any name again.
                self.memory.has_foreign_code |= builtin == Builtin::RunCode;
                self.memory.forget_all(why_unknown);
            }
        }
    }
}

/// `Mod(value, modulus)`.
fn residue(value: &Number, modulus: BigInt) -> Result<Number> {
    value.in_field(&Arc::new(Field::residues(modulus)?))
}
