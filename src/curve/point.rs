//! Points, as plain coordinates.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Affine<E> {
    pub x: E,
    pub y: E,
}

/// `None` is the point at infinity.
pub(crate) type Point<E> = Option<Affine<E>>;

/// The point (x/z², y/z³), or the point at infinity if z = 0. In this form points are added with no division.
#[derive(Clone, Debug)]
pub(crate) struct Jacobian<E> {
    pub x: E,
    pub y: E,
    pub z: E,
}
