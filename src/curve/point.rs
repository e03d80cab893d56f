//! Points, as plain coordinates.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Affine<E> {
    pub x: E,
    pub y: E,
}

/// `None` is the point at infinity.
pub(crate) type Point<E> = Option<Affine<E>>;

/// (x/z², y/z³), or infinity if z = 0.
#[derive(Clone, Debug)]
pub(crate) struct Jacobian<E> {
    pub x: E,
    pub y: E,
    pub z: E,
}
