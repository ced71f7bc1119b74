use super::ReferenceElement;

/// What a space has on each cell of its mesh.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Family {
    Simplex(&'static dyn ReferenceElement),
    /// On each box of a grid, the product of a [`super::Lobatto`] element of this degree along each axis.
    Brick(usize),
}

impl Family {
    pub fn degree(self) -> usize {
        match self {
            Self::Simplex(reference) => reference.degree(),
            Self::Brick(degree) => degree,
        }
    }

    /// The degree of its functions as polynomials in all of `dim` coordinates.
    pub fn total_degree(self, dim: usize) -> usize {
        self.degree() * if self.simplex().is_some() { 1 } else { dim }
    }

    pub fn simplex(self) -> Option<&'static dyn ReferenceElement> {
        match self {
            Self::Simplex(reference) => Some(reference),
            Self::Brick(_) => None,
        }
    }

    /// Whether its gradient is constant in a cell.
    pub fn is_affine(self) -> bool {
        self.simplex().is_some_and(|reference| reference.is_affine())
    }

    pub fn is_continuous(self) -> bool {
        self.simplex().is_none_or(|reference| reference.is_continuous())
    }

    /// Whether a function's coefficients are its values at the nodes.
    pub fn is_nodal(self) -> bool {
        self.simplex().is_none_or(|reference| reference.is_nodal())
    }

    /// Whether it has nodes inside its edges.
    pub fn is_rich(self) -> bool {
        self.degree() > 1
    }

    /// Whether files and figures show it as the linear simplices between its nodes. Other elements have a cell type in VTK.
    pub fn is_subdivided(self) -> bool {
        self.simplex().is_none_or(|reference| !reference.has_vtk_cell())
    }
}
