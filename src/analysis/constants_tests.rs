//! Twists, conversions, maps and points of a given order, against enumeration over the smallest fields.
//!
//! A *class* is a set of isomorphic curves. The expected values come from trying every curve and every point.

use super::convert::{Conversion, conversions, model};
use super::extension::Elem;
use super::{Location, Target};
use crate::curve::{Affine, Curve, Group, Model, Point, Weierstrass};
use crate::field::{Element, Field, GeneralField, Ring};
use crate::testing::{field_of, job};
use crate::watch::Unwatched;
use num_bigint::BigUint;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// p and n for each field of up to 50 elements with p > 3.
const FIELDS: [(u64, usize); 15] = [
    (5, 1),
    (7, 1),
    (11, 1),
    (13, 1),
    (5, 2),
    (17, 1),
    (19, 1),
    (23, 1),
    (29, 1),
    (31, 1),
    (37, 1),
    (41, 1),
    (43, 1),
    (47, 1),
    (7, 2),
];

/// From two coefficients to a model.
type Make = fn(&GeneralField, [Elem; 2]) -> Model<Elem>;

/// A field with all its elements.
struct Small {
    field: Arc<crate::field::AnyField>,
    f: Arc<GeneralField>,
    elements: Vec<Elem>,
}

impl Small {
    fn new((p, n): (u64, usize)) -> Self {
        let field = Arc::new(field_of(p, n));
        let f = field.general();
        let elements =
            (0..p.pow(n as u32)).map(|k| f.element(&f.size().unpacked(&k.into()))).collect();
        Self { field, f, elements }
    }

    fn pairs(&self) -> impl Iterator<Item = [Elem; 2]> {
        self.elements.iter().flat_map(|a| self.elements.iter().map(|b| [a.clone(), b.clone()]))
    }

    /// The smooth ones among the models that `make` gives for each pair of coefficients.
    fn curves(&self, make: Make) -> Vec<Curve> {
        let checked = |pair| {
            Curve::checked(
                self.field.clone(),
                make(&self.f, pair).map(|c| self.f.coordinates(c)),
                1,
            )
        };
        self.pairs().filter_map(checked).collect()
    }

    /// The points of the curve's Weierstrass equation, found by trying every x and y.
    fn points(&self, curve: &Curve) -> Vec<Point<Elem>> {
        let equation = curve.weierstrass(&*self.f);
        let finite = self
            .pairs()
            .map(|[x, y]| Affine { x, y })
            .filter(|point| equation.contains(&*self.f, point));
        finite.map(Some).chain([None]).collect()
    }

    /// A label for the curve's class: the least (au⁴, bu⁶) over all u ≠ 0, for its equation y² = x³ + ax + b.
    fn class(&self, curve: &Curve) -> [BigUint; 2] {
        let f = &*self.f;
        let short = curve.weierstrass(f).simplified(f);
        let scaled = |u| {
            [(&short.a4, 4), (&short.a6, 6)]
                .map(|(c, weight)| f.number(&f.mul(c, &f.pow_word(u, weight))))
        };
        self.elements[1..].iter().map(scaled).min().unwrap()
    }

    fn typed(&self, element: &Element) -> Elem {
        self.f.element(&element.reduced(self.f.size()).unwrap())
    }
}

fn short(f: &GeneralField, [a, b]: [Elem; 2]) -> Model<Elem> {
    Weierstrass::short(f, a, b).into()
}

fn montgomery(f: &GeneralField, coefficients: [Elem; 2]) -> Model<Elem> {
    Model::montgomery(coefficients, [f.zero(), f.one()])
}

fn edwards(f: &GeneralField, [a, d]: [Elem; 2]) -> Model<Elem> {
    Model::Edwards { a, c: f.one(), d }
}

/// The twists of each curve must be all the classes that have its j, each once and with its number of points.
fn check_twists(small: &Small) {
    let f = &*small.f;
    let curves = small.curves(short);
    let j = |curve: &Curve| f.number(&curve.weierstrass(f).j_invariant(f));
    let mut classes = BTreeMap::<_, BTreeMap<_, _>>::new();
    for curve in &curves {
        classes
            .entry(j(curve))
            .or_default()
            .entry(small.class(curve))
            .or_insert_with(|| BigUint::from(small.points(curve).len()));
    }
    for curve in &curves {
        let twists = job().twists(curve).unwrap();
        let mut found: Vec<_> =
            twists.iter().map(|twist| (small.class(&twist.curve), twist.order.clone())).collect();
        found.sort();
        assert_eq!(found, Vec::from_iter(classes[&j(curve)].clone()), "{curve:?}");
        assert!(twists[0].curve.is_same(curve));
    }
}

/// The Montgomery forms of a curve must have every A that occurs in its class, and each conversion must be a
/// bijection of groups.
fn check_conversions(small: &Small) {
    let f = &*small.f;
    let mut values_of_a = BTreeMap::<_, BTreeSet<_>>::new();
    for curve in small.curves(montgomery) {
        let Model::Scaled { lower, .. } = curve.model_over(f) else { unreachable!() };
        values_of_a.entry(small.class(&curve)).or_default().insert(f.number(&lower.a2));
    }
    for curve in small.curves(short) {
        let forms = conversions(f, &curve.model_over(f), Target::Montgomery, &Unwatched)
            .unwrap()
            .unwrap_or_default();
        let found: Vec<_> = forms.iter().map(|form| f.number(&form.coefficients[0])).collect();
        assert!(found.is_sorted(), "{curve:?}");
        assert_eq!(
            BTreeSet::from_iter(found),
            values_of_a.get(&small.class(&curve)).cloned().unwrap_or_default()
        );
    }
    for curve in [short, montgomery, edwards].into_iter().flat_map(|make| small.curves(make)) {
        check_bijections(small, &curve);
    }
}

/// For each point g of a set that generates the group, the index of g, and that of p + g for each point p.
fn translations(
    group: &Group<'_, GeneralField>,
    points: &[Point<Elem>],
) -> Vec<(usize, Vec<usize>)> {
    let index = |point: Point<Elem>| points.iter().position(|other| *other == point).unwrap();
    let mut reached = BTreeSet::from([index(None)]);
    let mut found = Vec::new();
    while let Some(g) = (0..points.len()).find(|g| !reached.contains(g)) {
        let sums: Vec<usize> = points.iter().map(|p| index(group.sum(p, &points[g]))).collect();
        for start in reached.clone() {
            let mut next = sums[start];
            while reached.insert(next) {
                next = sums[next];
            }
        }
        found.push((g, sums));
    }
    found
}

/// Isomorphic curves have equally many points, so a homomorphism that takes only zero to zero is a bijection.
fn check_bijections(small: &Small, curve: &Curve) {
    let f = &*small.f;
    let source = curve.weierstrass(f);
    let class = small.class(curve);
    let points = small.points(curve);
    let translations = translations(&Group::new(f, source.clone()), &points);
    for form in [Target::Weierstrass, Target::Montgomery, Target::Edwards] {
        for Conversion { coefficients, u } in
            conversions(f, &curve.model_over(f), form, &Unwatched).unwrap().unwrap_or_default()
        {
            let target = model(f, form, coefficients);
            assert_eq!(small.class(&curve.sibling(f, &target)), class, "{curve:?}");
            let group = Group::new(f, target.weierstrass(f));
            let images: Vec<_> =
                points.iter().map(|point| source.map_to(f, &group.curve, &u, point)).collect();
            assert_eq!(images.iter().filter(|image| image.is_none()).count(), 1);
            for (g, sums) in &translations {
                let respects =
                    |(image, &sum): (_, &usize)| group.sum(image, &images[*g]) == images[sum];
                assert!(images.iter().zip(sums).all(respects), "{curve:?}");
            }
            // A cubic has one point at infinity. An Edwards curve has two if d is a square, and two if ad is.
            let at_infinity = match &target {
                Model::Edwards { a, d, .. } => 2 + f.character(d) + f.character(&f.mul(a, d)),
                _ => 1,
            };
            let is_finite = |image: &&Point<Elem>| {
                let printed = target.any_point(f, image);
                printed
                    .inspect(|xy| {
                        assert_eq!(target.weierstrass_point(f, xy).as_ref(), Some(*image))
                    })
                    .is_some()
            };
            assert_eq!(
                images.iter().filter(is_finite).count(),
                points.len() - at_infinity as usize,
                "{curve:?}"
            );
        }
    }
}

#[test]
fn the_twists_are_all_the_classes_each_once_and_with_its_order() {
    FIELDS[..5].iter().for_each(|&size| check_twists(&Small::new(size)));
}

#[test]
fn each_conversion_is_a_bijection_of_groups() {
    FIELDS[..4].iter().for_each(|&size| check_conversions(&Small::new(size)));
}

#[test]
#[ignore = "takes minutes"]
fn twists_and_conversions_are_right_over_every_field_of_up_to_50_elements() {
    for small in FIELDS.map(Small::new) {
        check_twists(&small);
        check_conversions(&small);
    }
}

#[test]
fn a_point_of_each_order_is_found_exactly_if_the_list_has_one() {
    let binary =
        |f: &GeneralField, [a, b]: [Elem; 2]| Model::standard([a, b], [f.zero(), f.one()], true);
    let families: [(_, Make); 5] =
        [((13, 1), short), ((17, 1), edwards), ((3, 2), short), ((2, 1), binary), ((2, 3), binary)];
    for (size, make) in families {
        let small = Small::new(size);
        for curve in small.curves(make) {
            let listed = job().points(&curve).unwrap();
            for n in 1..=listed.iter().len() as u32 {
                let location =
                    |xy: [u32; 2]| Location::Finite(xy.map(|number| listed.element(number)));
                let of_order: Vec<_> = listed.iter().filter(|point| point.order == n).collect();
                let finite: Vec<_> =
                    of_order.iter().filter_map(|point| point.coordinates.map(location)).collect();
                match job().point_of_order(&curve, &n.into()).unwrap().map(|found| found.location) {
                    None => assert!(of_order.is_empty(), "{curve:?} {n}"),
                    Some(Location::Infinity) => {
                        assert!(finite.is_empty() && !of_order.is_empty(), "{curve:?} {n}")
                    }
                    Some(found) => assert!(finite.contains(&found), "{curve:?} {n}"),
                }
            }
        }
    }
}

/// The dual is among the maps back, so one of them composes with the first to multiplication by l.
#[test]
fn some_map_back_onto_the_source_is_the_dual() {
    let small = Small::new((13, 1));
    let f = &*small.f;
    let apply = |isogeny: &super::Isogeny, points: &[Point<Elem>]| -> Vec<Point<Elem>> {
        let maps = isogeny.maps().unwrap();
        let at = |part: &[Element], x: &Elem| {
            f.evaluate(&Vec::from_iter(part.iter().rev().map(|c| small.typed(c))), x)
        };
        let image = |Affine { x, y }: &Affine<Elem>| {
            let [x_num, x_den, y_num, y_den] =
                [&maps.x_num, &maps.x_den, &maps.y_num, &maps.y_den].map(|part| at(part, x));
            (!f.is_zero(&x_den))
                .then(|| Affine { x: f.div(&x_num, &x_den), y: f.mul(y, &f.div(&y_num, &y_den)) })
        };
        points.iter().map(|point| point.as_ref().and_then(image)).collect()
    };
    for curve in small.curves(short) {
        let points = small.points(&curve);
        let group = Group::new(f, curve.weierstrass(f));
        for isogeny in [2, 3, 5].into_iter().flat_map(|l| job().isogenies(&curve, l).unwrap()) {
            let multiples: Vec<_> =
                points.iter().map(|point| group.times(&isogeny.degree.into(), point)).collect();
            let images = apply(&isogeny, &points);
            let back = job().isogenies_onto(&isogeny.image, isogeny.degree, &curve).unwrap();
            assert!(back.iter().any(|back| apply(back, &images) == multiples), "{curve:?}");
        }
    }
}
