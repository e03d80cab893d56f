//! Finds the records in a JSON value, and turns their members into words and texts.
//!
//! A *container* is an object or an array. A *record* is an object that gives a curve's equation, at any depth. It
//! inherits its field and its form from the objects around it, so `{"p": 97, "curves": [{"a": 2, "b": 3}]}` has one
//! record, with p, a and b. A [`Word`] is what the name of a member stands for: `"prime"` stands for p.
//!
//! A *streaming* container may be too long to keep, so its records are *handed out* while it is still open. The records
//! of any other container are searched for once it has closed.

use super::tree::{Container, Member, Node};
use crate::input::base::{self, Base};
use crate::input::error::{Result, refuse};
use crate::input::read::public_key;
use crate::input::record::{Origin, Record, UNREADABLE, Value, Word};
use crate::input::{Key, number};

/// Something that should be a curve, with the number of the line that it starts on.
pub(in crate::input::read) enum Piece {
    Record(u64, Result<Record>),
    /// An element of the outermost array that is a string, a tuple or a list. It is read as a plain line.
    Line(u64, String),
}

/// The values of the containers around a record that say which field and form it has.
type Inherited = Vec<Value>;

/// Adds the pieces of an outermost container that has just closed.
pub(super) fn of_outermost(mut root: Container, pieces: &mut Vec<Piece>) {
    if root.is_streaming {
        hand_out([&mut root].into_iter(), pieces);
    }
    search_or_take_whole(&root, &Inherited::new(), pieces);
}

/// Moves the finished records out of the open containers and into `pieces`. `open` goes from the outermost
/// container to the innermost.
pub(super) fn hand_out<'a>(open: impl Iterator<Item = &'a mut Container>, pieces: &mut Vec<Piece>) {
    let mut inherited = Inherited::new();
    // The containers that have been visited, which are those around the present one.
    let mut path = Vec::new();
    for container in open {
        if container.is_record() {
            // What is nested in a record is no curve of its own, and need not be kept.
            container.members.retain(|member| !member.may_hold_records());
            return;
        }
        let before = pieces.len();
        let is_outermost_array = path.is_empty() && !container.is_object;
        inherited = passed_down(container, &inherited);
        // The elements of an array, which have no key, are taken out, and so is all that may hold records. An object's
        // other members, such as its `p`, stay for its later records to inherit.
        let may_go = |member: &mut Member| member.key.is_empty() || member.may_hold_records();
        for member in container.members.extract_if(.., may_go) {
            match &member.node {
                Node::Container(inner) if member.may_hold_records() => {
                    if is_outermost_array {
                        search_or_take_whole(inner, &inherited, pieces);
                    } else {
                        search(inner, &member.key, &inherited, pieces);
                    }
                }
                _ if is_outermost_array => pieces.push(plain_element(&member)),
                _ => {}
            }
        }
        path.push(container);
        if pieces.len() > before {
            for container in &mut path {
                container.has_handed_out = true;
            }
        }
    }
}

/// The piece for an element of the outermost array that holds no record. `"P-256"`, `(97, 2, 3)` and `[97, 2, 3]`
/// may still be curves, but a number cannot.
fn plain_element(element: &Member) -> Piece {
    let Member { node, line, .. } = element;
    let is_number = matches!(node, Node::Scalar { text, bare: true } if !text.starts_with('('));
    match text_of(node) {
        Some(text) if !is_number => Piece::Line(*line, text),
        _ => Piece::Record(
            *line,
            refuse!(Malformed, "expected a JSON object with keys such as p, a and b"),
        ),
    }
}

/// Searches the outermost value, or an element of the outermost array. If it is an object with no record in it, such
/// as `{"p": 97}`, it is taken as a record itself, since the flags may give the equation.
fn search_or_take_whole(container: &Container, inherited: &Inherited, pieces: &mut Vec<Piece>) {
    let before = pieces.len();
    search(container, "", inherited, pieces);
    if container.is_object && pieces.len() == before && !container.has_handed_out {
        pieces.push(Piece::Record(container.line, record(container, "", inherited)));
    }
}

/// Adds the records in or below a container, and then the container's own fault if it has one. `key` is the name
/// that the container stands under, which labels a record that has no name: `{"toy": {"p": 97, …}}`.
fn search(container: &Container, key: &str, inherited: &Inherited, pieces: &mut Vec<Piece>) {
    if container.is_record() {
        return pieces.push(Piece::Record(container.line, record(container, key, inherited)));
    }
    let before = pieces.len();
    let for_members = passed_down(container, inherited);
    for member in container.members.iter().filter(|member| member.may_hold_records()) {
        if let Node::Container(inner) = &member.node {
            search(inner, &member.key, &for_members, pieces);
        }
    }
    let has_records = pieces.len() > before || container.has_handed_out;
    let is_own_field =
        |value: &Value| value.word.parameter() == Some(Key::P) && !inherited.contains(value);
    let is_unnamed_object = key.is_empty() && container.is_object;
    let outcome = if let Some(error) = &container.damage {
        Err(error.clone())
    } else if !has_records && is_unnamed_object && for_members.iter().any(is_own_field) {
        // An element of a list that has a field and no equation, such as `{"p": 97}`, is a damaged curve.
        record(container, key, inherited)
    } else if container.late_words.iter().copied().any(is_heritable) {
        refuse!(
            TooLarge,
            "a key about the field or the form comes after more than 1 MiB of curves, which were read without it: put it first"
        )
    } else {
        return;
    };
    pieces.push(Piece::Record(container.line, outcome));
}

/// Whether the word is about the field or the form, and so holds for the records below its object.
fn is_heritable(word: Word) -> bool {
    matches!(word.parameter(), Some(Key::P | Key::Q | Key::Modulus | Key::Form))
        || matches!(
            word,
            Word::Key(Key::Degree)
                | Word::M
                | Word::FieldDegree
                | Word::Exponent(_)
                | Word::Basis
                | Word::AllInHex
                | Word::Synonym(Key::C)
        )
}

/// What the records inside a container inherit: its own heritable values, and those that it has inherited.
fn passed_down(container: &Container, inherited: &Inherited) -> Inherited {
    let mut own = Record::new(Origin::Json);
    // A value that cannot be read is an error only for the records that inherit it.
    _ = add_members(container, &mut own);
    own.values.retain(|value| is_heritable(value.word));
    with_inherited(own, inherited).values
}

/// The record, with each inherited value whose word it does not have itself.
fn with_inherited(mut record: Record, inherited: &Inherited) -> Record {
    let is_new = |value: &&Value| !record.has(value.word);
    let new: Vec<Value> = inherited.iter().filter(is_new).cloned().collect();
    record.values.extend(new);
    record
}

/// The record of an object that stands under this key.
fn record(object: &Container, key: &str, inherited: &Inherited) -> Result<Record> {
    check_undamaged(object)?;
    // A JSON Web Key always has `kty`, its key type.
    let has_member = |name: &str| object.members.iter().any(|member| member.key == name);
    if has_member("kty") {
        return public_key::of_web_key(|name| {
            let member = object.members.iter().rfind(|member| member.key == name)?;
            Some(if let Node::Scalar { text, .. } = &member.node { text } else { "" })
        });
    }
    let mut record = Record::new(Origin::Json);
    add_members(object, &mut record)?;
    // `{"crv": "P-256", "x": "AQ", "y": "Ag"}` is a JSON Web Key that lacks its `kty`.
    if has_member("crv") && has_member("x") {
        record.push(Word::UnreadKey, UNREADABLE);
    }
    record.push(Word::Synonym(Key::Name), key);
    Ok(with_inherited(record, inherited))
}

/// Fails with the first fault in or below the container.
fn check_undamaged(container: &Container) -> Result<()> {
    if let Some(error) = &container.damage {
        return Err(error.clone());
    }
    container.members.iter().try_for_each(|member| match &member.node {
        Node::Container(inner) => check_undamaged(inner),
        _ => Ok(()),
    })
}

/// Adds the members whose keys we know, and those of the object's groups, such as `"params": {"a": 2, "b": 3}`.
/// It goes on to the end after a member that cannot be read, and then fails with the first such error.
fn add_members(object: &Container, record: &mut Record) -> Result<()> {
    let mut outcome = Ok(());
    for member in object.members.iter().filter(|_| object.is_object) {
        let word = Word::of(&member.key);
        if let Node::Scalar { text, .. } = &member.node
            && matches!(word, None | Some(Word::BASE_POINT))
            && base::says_all_are_hex(&format!("{} {text}", member.key))
        {
            record.push(Word::AllInHex, text);
            continue;
        }
        record.states_base_point |=
            Word::surely_names_base_point(&member.key) && !matches!(member.node, Node::Null);
        let added = match (&*member.key.to_lowercase(), member.group(), &member.node) {
            ("field", Some(field), _) => add_field(field, record),
            (_, Some(group), _) => add_members(group, record),
            (_, _, Node::Container(point)) if point.is_object && word == Some(Word::BASE_POINT) => {
                add_point(point, record)
            }
            ("subgroup" | "subgroups", _, Node::Container(inner)) if has_point(inner) => {
                record.push(Word::UnreadGenerator, UNREADABLE);
                Ok(())
            }
            // The catalogue std-curves keeps the seed among facts that follow from the curve.
            ("characteristics", _, Node::Container(facts)) => {
                let mut seeds = facts.members.iter().filter(|fact| fact.key == "seed");
                seeds.try_for_each(|seed| add(Word::Synonym(Key::Seed), seed, record))
            }
            _ => word.map_or(Ok(()), |word| add(word, member, record)),
        };
        outcome = outcome.and(added);
    }
    outcome
}

/// Whether a point stands in or below the container, as in `[{"x": 3, "y": 6, "order": 5}]`.
fn has_point(container: &Container) -> bool {
    container.members.iter().any(|member| {
        let names_point = matches!(
            Word::of(&member.key),
            Some(Word::BASE_POINT | Word::UnreadGenerator | Word::Gx | Word::X)
        );
        match &member.node {
            Node::Null => false,
            Node::Container(inner) => names_point || has_point(inner),
            _ => names_point,
        }
    })
}

/// Adds the members of a base point, such as `{"x": 3, "y": 6, "order": 5}`.
fn add_point(point: &Container, record: &mut Record) -> Result<()> {
    let mut has_coordinate = false;
    for member in &point.members {
        let word = match &*member.key.to_lowercase() {
            "x" | "u" => Word::Gx,
            "y" | "v" => Word::Gy,
            "z" => Word::Gz,
            "order" => Word::Subgroup,
            _ => continue,
        };
        has_coordinate |= matches!(word, Word::Gx | Word::Gy);
        add(word, member, record)?;
    }
    if !has_coordinate && !point.members.is_empty() {
        record.push(Word::BASE_POINT, UNREADABLE);
    }
    Ok(())
}

/// Adds the members of a `field` object. There, keys such as `degree`, `order` and `type` speak of the field.
fn add_field(field: &Container, record: &mut Record) -> Result<()> {
    let mut outcome = Ok(());
    for member @ Member { key, .. } in &field.members {
        let word = match (&*key.to_lowercase(), Word::of(key)) {
            ("type", _) => Word::Field,
            ("base" | "characteristic", _) => Word::Synonym(Key::P),
            ("order" | "size" | "q", _) => Word::Synonym(Key::Q),
            ("degree" | "n" | "k", _) | (_, Some(Word::M)) => Word::FieldDegree,
            (_, Some(Word::Key(Key::Name))) | (_, None) => continue,
            (_, Some(word)) => word,
        };
        outcome = outcome.and(add(word, member, record));
    }
    outcome
}

/// Adds one value under its word.
///
/// The value may have a shape that does not fit the word, as in `"p": [97, 101]`. That is an error if the name surely
/// speaks of the curve: a key's own name, a modulus or Edwards' c. Under another name, as in `"type": [1, 2]`, the value is
/// taken for the author's own and left out. A point that does not fit is added as [`UNREADABLE`], so that it is
/// not lost in silence.
fn add(word: Word, Member { key, node, .. }: &Member, record: &mut Record) -> Result<()> {
    if matches!(node, Node::Null) {
        return Ok(());
    }
    // An array of a polynomial's terms is one value, and does not count as a list.
    let is_list =
        matches!(node, Node::Container(inner) if !inner.is_object && polynomial(inner).is_none());
    let takes_list = matches!(
        word,
        Word::Key(Key::Ainvs | Key::Modulus)
            | Word::Synonym(Key::Ainvs | Key::Generator | Key::Modulus)
            | Word::F
            | Word::UnreadGenerator
    );
    let text = if is_list && !takes_list { None } else { text_of(node) };
    let refusal = |key: Key| refuse!(Malformed, "{} must be a JSON string or number", key.name());
    let base = match Base::of_name(key) {
        Base::Unstated if is_bare(node) => Base::Decimal,
        stated => stated,
    };
    match (text, word) {
        (Some(text), _) => record.values.push(Value { word, text, base }),
        (None, Word::Key(key) | Word::Synonym(key @ Key::Modulus)) => {
            // `passed_down` ignores the error, so this value is what makes the records that inherit it fail.
            record.push(Word::Key(key), UNREADABLE);
            return refusal(key);
        }
        (None, Word::Synonym(Key::C)) => return refusal(Key::C),
        (None, Word::BASE_POINT | Word::Gx | Word::Gy) => record.push(Word::BASE_POINT, UNREADABLE),
        (None, Word::Gz | Word::PublicKey | Word::UnreadKey | Word::UnreadGenerator) => {
            record.push(word, UNREADABLE)
        }
        (None, _) => {}
    }
    Ok(())
}

/// Whether the node is a value with no quotes, or an array of only such values.
fn is_bare(node: &Node) -> bool {
    match node {
        Node::Scalar { bare, .. } => *bare,
        Node::Container(inner) => {
            !inner.is_object && inner.members.iter().all(|member| is_bare(&member.node))
        }
        _ => false,
    }
}

/// The text of a scalar, of a list, or of an element of a field as the catalogue std-curves writes it:
/// `{"raw": "0x1b"}` or `{"poly": terms}`. `None` for any other value.
fn text_of(node: &Node) -> Option<String> {
    match node {
        Node::Scalar { text, .. } => Some(text.clone()),
        Node::Container(element) if element.is_object => {
            text_of_member(element, "raw").or_else(|| text_of_member(element, "poly"))
        }
        Node::Container(list) if list.damage.is_none() => {
            polynomial(list).or_else(|| text_of_list(list))
        }
        _ => None,
    }
}

fn text_of_member(object: &Container, key: &str) -> Option<String> {
    text_of(&object.members.iter().find(|member| member.key == key)?.node)
}

/// The list as a text such as `[2,3]`. `None` if one of its entries has no text.
fn text_of_list(list: &Container) -> Option<String> {
    // In `["ff", 10]`, --hex applies to the string, and the number is still decimal. The list becomes one text, to all
    // of which --hex applies, so the number is rewritten as 0xa. A single digit is the same in both bases.
    let has_strings = !list.members.iter().all(|member| is_bare(&member.node));
    let entry = |member: &Member| match &member.node {
        Node::Scalar { text, bare: true } if has_strings && text.len() > 1 => {
            Some(number::in_hex(text))
        }
        node => text_of(node),
    };
    let entries: Vec<String> = list.members.iter().map(entry).collect::<Option<_>>()?;
    Some(format!("[{}]", entries.join(",")))
}

/// A polynomial in z, if the list holds its terms, each as `{"power": k, "coeff": c}`.
fn polynomial(list: &Container) -> Option<String> {
    let term = |member: &Member| {
        let Node::Container(term) = &member.node else { return None };
        Some(format!("({})*z^({})", text_of_member(term, "coeff")?, text_of_member(term, "power")?))
    };
    let terms: Vec<String> = list.members.iter().map(term).collect::<Option<_>>()?;
    (!terms.is_empty()).then(|| terms.join("+"))
}
