//! Keys and flags whose value is one of a few words, in any letter case.

use interlayer_core::{Backend, Method, Multiplier, Support};

macro_rules! choice {
    ($(#[doc = $doc:literal])* $visibility:vis $name:ident { $first:ident = $first_word:literal $(, $variant:ident = $word:literal)* }) => {
        $(#[doc = $doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
        #[non_exhaustive]
        $visibility enum $name {
            #[doc = concat!("`", $first_word, "`")]
            #[default]
            #[serde(rename = $first_word)]
            $first,
            $(#[doc = concat!("`", $word, "`")] #[serde(rename = $word)] $variant),*
        }

        impl $name {
            /// The words, with the default first.
            $visibility const WORDS: &[&str] = &[$first_word $(, $word)*];
        }

        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                let mut schema = super::pattern::choice(Self::WORDS);
                schema.insert("description".to_owned(), concat!($($doc),*).trim().into());
                schema
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(Self::WORDS[*self as usize])
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text.trim().to_lowercase().as_str() {
                    $first_word => Ok(Self::$first),
                    $($word => Ok(Self::$variant),)*
                    _ => Err(format!("`{}` is not known; choose one of: {}", crate::format::excerpt(text), Self::WORDS.join(", "))),
                }
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <super::number::Text as serde::Deserialize>::deserialize(deserializer)?.0.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

choice! {
    /// The space of the contact tractions.
    pub MultiplierChoice { P1 = "p1", P1Rim = "p1-rim", P0 = "p0", P2 = "p2", P3 = "p3", Dual = "dual" }
}

choice! {
    /// How the contact laws are imposed.
    pub(crate) FormulationChoice { Mixed = "mixed", Nitsche = "nitsche", Penalty = "penalty" }
}

choice! {
    /// How the linear algebra is done.
    pub BackendChoice { Auto = "auto", Multigrid = "multigrid", Direct = "direct", Modal = "modal" }
}

choice! {
    /// A file format for figures, or `tex` for tables.
    pub FigureFormat { Svg = "svg", Pdf = "pdf", Png = "png", Tex = "tex" }
}

choice! {
 /// What the facets of a mesh stand for: the smooth surfaces through their nodes, or themselves.
 pub(crate) Geometry { Smooth = "smooth", Polygon = "polygon" }
}

choice! {
    /// What a 2D model stands for.
    pub(crate) Plane { Strain = "strain", Stress = "stress", Axisymmetric = "axisymmetric" }
}

choice! {
    /// The paper's mixed method, or layer decomposition.
    pub MethodChoice { Mixed = "mixed", Ldm = "ldm" }
}

choice! {
    /// When `solve` writes files for ParaView. `auto` stops at three million elements.
    pub VtuChoice { Auto = "auto", Always = "always", Never = "never" }
}

choice! {
    /// Whether the sketch is labelled with the model's numbers or with the paper's symbols.
    pub(crate) SketchStyle { Values = "values", Notation = "notation" }
}

choice! {
    /// What the columns of a table hold. `auto` goes by a column's name, and failing that by its entries.
    pub ColumnKind { Auto = "auto", Errors = "errors", Values = "values" }
}

choice! {
    /// The norm of a table's errors, which decides how a reference's own error enters them.
    pub NormChoice { Auto = "auto", Energy = "energy", L2 = "l2" }
}

choice! {
    /// What a table's column counts.
    pub CountChoice { Auto = "auto", PerSide = "per-side", Total = "total", Levels = "levels" }
}

choice! {
    /// How strains are shown.
    pub(crate) StrainChoice { Micro = "micro", Plain = "plain" }
}

choice! {
    /// A face of a layer.
    pub(crate) Face { Top = "top", Bottom = "bottom" }
}

choice! {
    /// The polynomials of the displacement: `p` on triangles or tetrahedra, and `q` on the cells of box layers.
    pub(crate) ElementChoice {
        P1 = "p1", P2 = "p2", P3 = "p3", P4 = "p4", Q1 = "q1", Q2 = "q2", Q3 = "q3", Q4 = "q4", Q5 = "q5", Q6 = "q6"
    }
}

choice! {
    /// How a wall is held. A roller is a plane of symmetry.
    pub(crate) SupportChoice { Clamped = "clamped", Roller = "roller", Free = "free" }
}

choice! {
    /// Whether every value of each parameter meets every value of the others, or only the one in its own position.
    pub(crate) Combine { Product = "product", Paired = "paired" }
}

choice! {
    /// Whether a range's values differ by equal steps or by equal factors.
    pub(crate) Spacing { Linear = "linear", Log = "log" }
}

choice! {
    /// An interface law that takes no number.
    pub(crate) BareLaw { Bonded = "bonded", Sliding = "sliding" }
}

impl SupportChoice {
    pub(crate) fn support(self) -> Support {
        [Support::Clamped, Support::Roller, Support::Free][self as usize]
    }
}

impl FigureFormat {
    /// Whether a figure is made in it from its SVG.
    pub(crate) fn is_converted(self) -> bool {
        [Self::Pdf, Self::Png].contains(&self)
    }
}

impl MethodChoice {
    pub(crate) fn method(self) -> Method {
        match self {
            Self::Mixed => Method::Mixed,
            Self::Ldm => Method::Decomposition,
        }
    }
}

impl MultiplierChoice {
    pub(crate) fn space(self) -> Multiplier {
        match self {
            Self::P1 => Multiplier::P1,
            Self::P1Rim => Multiplier::P1Rim,
            Self::P0 => Multiplier::P0,
            Self::P2 => Multiplier::P2,
            Self::P3 => Multiplier::P3,
            Self::Dual => Multiplier::Dual,
        }
    }

    pub(crate) fn of(space: Multiplier) -> Self {
        let mut all = Self::WORDS.iter().filter_map(|word| word.parse::<Self>().ok());
        all.find(|choice| choice.space() == space).expect("every multiplier has a word")
    }
}

impl BackendChoice {
    pub(crate) fn backend(self) -> Option<Backend> {
        match self {
            Self::Auto => None,
            Self::Multigrid => Some(Backend::Multigrid),
            Self::Direct => Some(Backend::Direct),
            Self::Modal => Some(Backend::Modal),
        }
    }

    pub(crate) fn of(backend: Backend) -> Self {
        [Self::Multigrid, Self::Modal]
            .into_iter()
            .find(|choice| choice.backend() == Some(backend))
            .unwrap_or(Self::Direct)
    }
}
