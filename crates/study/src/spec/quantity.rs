//! What a study measures. The names appear in its output files, and under `expect`.

use interlayer_core::{ContactQuantities, Model, Sample};

pub(crate) const ENERGY_ERROR: &str = "energy_error";
pub(crate) const L2_ERROR: &str = "l2_error";
pub(crate) const TOTAL: &str = "total";
pub(crate) const FOUNDATION: &str = "foundation";
pub(crate) const H1_NORM: &str = "h1_norm";
/// The estimate of the energy error.
pub(crate) const ESTIMATE: &str = "estimate";
/// The energy error of the uniform meshes beside an adaptive study.
pub(crate) const UNIFORM_ERROR: &str = "uniform_energy_error";
/// The estimate around each place where the error may sit.
pub(crate) const LOCAL_ESTIMATE: &str = "local_estimate";
/// The estimate of a reference that is not the sweep's finest solution.
pub(crate) const REFERENCE_ESTIMATE: &str = "reference_estimate";
/// For each of some discretizations: its total energy error against their common reference, and the time to reach it.
pub(crate) const COMPARED_ERROR: &str = "compared_error";
pub(crate) const SECONDS: &str = "seconds";
/// The estimate of that reference. Its part says in words what the reference is.
pub(crate) const COMPARED_REFERENCE: &str = "compared_reference";
/// Before a probe's reading: the part of it that the loads add to the layers' weight.
pub(crate) const OF_LOADS: &str = "load_";
/// What it changes that an infinite model ends far off. Its parts are the first words of quantities.
pub(crate) const TRUNCATION: &str = "truncation";

/// How many patches and loads the finest mesh all but ignores.
pub(crate) const HIDDEN: &str = "hidden_features";

/// The largest uncertainty at a probe in the course of a history, as a share of the largest reading of its kind there.
pub(crate) const HISTORY_SHARE: &str = "relative_history_uncertainty";

/// What a series of results is.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Kind {
    Error(Norm),
    Value(Measure),
    /// It stands beside the errors, and is not judged itself.
    #[default]
    Companion,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Norm {
    Energy,
    /// Another norm of the displacement's gradient.
    Gradient,
    L2,
    Traction,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Energy,
    /// A displacement, or an integral other than the energy.
    Mean,
    /// A strain, a stress or a pressure at a point.
    Local,
    /// It turns on where within a cell a zone ends.
    Area,
    Unknown,
}

impl Kind {
    /// Stored results have only their names. No order is assumed for a value that is not known.
    pub fn of(name: &str) -> Self {
        match name.strip_prefix(OF_LOADS).unwrap_or(name) {
            _ if let Some(kind) = ERRORS.iter().find(|kind| kind.name == name) => Self::Error(kind.norm),
            ESTIMATE | UNIFORM_ERROR | TRUNCATION | HISTORY_SHARE | HIDDEN => Self::Companion,
            LOCAL_ESTIMATE | REFERENCE_ESTIMATE | COMPARED_ERROR | SECONDS | COMPARED_REFERENCE => Self::Companion,
            "energy" => Self::Value(Measure::Energy),
            _ if REACTIONS.contains(&name) => Self::Value(Measure::Mean),
            H1_NORM | "pressure_integral" | "normal_force" | "shear_force" | "largest_slip" | "dissipation" => {
                Self::Value(Measure::Mean)
            }
            "peak_pressure" => Self::Value(Measure::Local),
            "slip_fraction" | "contact_area" | "stick_area" | "slip_area" | "open_area" | "stick_ratio" => {
                Self::Value(Measure::Area)
            }
            name => Self::Value(Column::named(name).map_or(Measure::Unknown, |column| column.probed.measure)),
        }
    }
}

impl Norm {
    /// The rate on a smooth solution, with elements of this degree.
    pub fn formal_order(self, degree: f64) -> Option<f64> {
        match self {
            Self::Energy | Self::Gradient => Some(degree),
            Self::L2 => Some(degree + 1.0),
            Self::Traction => None,
        }
    }
}

impl Measure {
    /// The order on a smooth solution, with elements of this degree.
    pub fn formal_order(self, degree: f64) -> Option<f64> {
        match self {
            Self::Energy => Some(2.0 * degree),
            Self::Mean => Some(degree + 1.0),
            Self::Local => Some(degree),
            Self::Area => Some(1.0),
            Self::Unknown => None,
        }
    }
}

pub(crate) struct ErrorKind {
    pub name: &'static str,
    pub title: &'static str,
    pub norm: Norm,
}

/// Those of the displacement, by layer, then those of the multiplier, by interface.
pub(crate) const ERRORS: [ErrorKind; 6] = [
    ErrorKind { name: ENERGY_ERROR, title: "u, energy", norm: Norm::Energy },
    ErrorKind { name: "v_error", title: "u, V", norm: Norm::Gradient },
    ErrorKind { name: "h1_error", title: "u, H¹", norm: Norm::Gradient },
    ErrorKind { name: L2_ERROR, title: "u, L²", norm: Norm::L2 },
    ErrorKind { name: "multiplier_dual_error", title: "λ, H^(−1/2)", norm: Norm::Traction },
    ErrorKind { name: "multiplier_l2_error", title: "λ, L²", norm: Norm::Traction },
];

/// Reads one number from a sample, given the upright axis.
type Reading = fn(&Sample, usize) -> f64;

/// A number that is read off the state at a point. Horizontal is along x.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Probed {
    pub name: &'static str,
    pub read: Reading,
    measure: Measure,
}

impl Probed {
    pub const STRAIN_HORIZONTAL: Self = Self::local("strain_horizontal", |sample, _| sample.strain[0]);
    pub const STRAIN_VERTICAL: Self = Self::local("strain_vertical", |sample, up| sample.strain[up]);
    pub const STRESS_HORIZONTAL: Self = Self::local("stress_horizontal", |sample, _| sample.stress[0]);
    pub const STRESS_VERTICAL: Self = Self::local("stress_vertical", |sample, up| sample.stress[up]);
    pub const DISPLACEMENT_HORIZONTAL: Self = Self::mean("displacement_horizontal", |sample, _| sample.displacement[0]);
    pub const DISPLACEMENT_VERTICAL: Self = Self::mean("displacement_vertical", |sample, up| sample.displacement[up]);
    pub const STRAIN_HORIZONTAL_MAX: Self =
        Self::local("strain_horizontal_max", |sample, up| sample.largest_horizontal_strain(up + 1));

    pub const TENSORS: [Self; 4] =
        [Self::STRAIN_HORIZONTAL, Self::STRAIN_VERTICAL, Self::STRESS_HORIZONTAL, Self::STRESS_VERTICAL];
    pub const DISPLACEMENTS: [Self; 2] = [Self::DISPLACEMENT_HORIZONTAL, Self::DISPLACEMENT_VERTICAL];

    /// In the order in which people are shown them.
    pub const SHOWN: [Self; 7] = [
        Self::STRAIN_HORIZONTAL_MAX,
        Self::STRAIN_HORIZONTAL,
        Self::STRAIN_VERTICAL,
        Self::STRESS_HORIZONTAL,
        Self::STRESS_VERTICAL,
        Self::DISPLACEMENT_HORIZONTAL,
        Self::DISPLACEMENT_VERTICAL,
    ];
    /// Along the model's axes. They are followed where the degree rises or an accuracy is asked for.
    pub const COMPONENTS: [Self; 15] = [
        Self::mean("displacement_x", |sample, _| sample.displacement[0]),
        Self::mean("displacement_y", |sample, _| sample.displacement[1]),
        Self::mean("displacement_z", |sample, _| sample.displacement[2]),
        Self::local("strain_xx", |sample, _| sample.strain[0]),
        Self::local("strain_yy", |sample, _| sample.strain[1]),
        Self::local("strain_zz", |sample, _| sample.strain[2]),
        Self::local("strain_xy", |sample, _| sample.strain[3]),
        Self::local("strain_yz", |sample, _| sample.strain[4]),
        Self::local("strain_xz", |sample, _| sample.strain[5]),
        Self::local("stress_xx", |sample, _| sample.stress[0]),
        Self::local("stress_yy", |sample, _| sample.stress[1]),
        Self::local("stress_zz", |sample, _| sample.stress[2]),
        Self::local("stress_xy", |sample, _| sample.stress[3]),
        Self::local("stress_yz", |sample, _| sample.stress[4]),
        Self::local("stress_xz", |sample, _| sample.stress[5]),
    ];
    pub const PRINCIPAL: [Self; 6] = [
        Self::local("strain_principal_1", |sample, _| sample.principal_strains()[0]),
        Self::local("strain_principal_2", |sample, _| sample.principal_strains()[1]),
        Self::local("strain_principal_3", |sample, _| sample.principal_strains()[2]),
        Self::local("stress_principal_1", |sample, _| sample.principal_stresses()[0]),
        Self::local("stress_principal_2", |sample, _| sample.principal_stresses()[1]),
        Self::local("stress_principal_3", |sample, _| sample.principal_stresses()[2]),
    ];

    const fn local(name: &'static str, read: Reading) -> Self {
        Self { name, read, measure: Measure::Local }
    }

    const fn mean(name: &'static str, read: Reading) -> Self {
        Self { name, read, measure: Measure::Mean }
    }
}

/// Which state at a point is read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Total,
    /// The same, recovered from the nodes around the point.
    Recovered,
    /// What the loads add to the layers' weight, and what that weight does alone.
    Loads,
    Weight,
}

/// A column of `probes.csv` that holds a reading.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Column {
    pub part: Part,
    pub probed: Probed,
}

impl Part {
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Total => "",
            Self::Recovered => "recovered_",
            Self::Loads => OF_LOADS,
            Self::Weight => "weight_",
        }
    }

    pub fn columns(self, probed: &[Probed]) -> impl Iterator<Item = Column> {
        probed.iter().map(move |&probed| Column { part: self, probed })
    }
}

impl Column {
    pub fn all() -> impl Iterator<Item = Self> {
        let of_parts = [Part::Total, Part::Recovered, Part::Loads, Part::Weight]
            .into_iter()
            .flat_map(|part| part.columns(&PROBED));
        of_parts.chain(Part::Total.columns(&Probed::COMPONENTS)).chain(Part::Total.columns(&Probed::PRINCIPAL))
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|column| name.strip_prefix(column.part.prefix()) == Some(column.probed.name))
    }

    pub fn name(&self) -> String {
        format!("{}{}", self.part.prefix(), self.probed.name)
    }
}

/// What every study follows over its meshes.
pub(crate) const PROBED: [Probed; 7] = [
    Probed::STRAIN_HORIZONTAL,
    Probed::STRAIN_VERTICAL,
    Probed::STRESS_HORIZONTAL,
    Probed::STRESS_VERTICAL,
    Probed::DISPLACEMENT_HORIZONTAL,
    Probed::DISPLACEMENT_VERTICAL,
    Probed::STRAIN_HORIZONTAL_MAX,
];

type ContactReading = fn(&ContactQuantities) -> f64;

/// What is followed over the meshes on each interface and the foundation.
pub(crate) const CONTACT_QUANTITIES: [(&str, ContactReading); 6] = [
    ("contact_area", |contact| contact.contact_area),
    ("stick_area", |contact| contact.stick_area),
    ("peak_pressure", |contact| contact.peak_pressure),
    ("normal_force", |contact| contact.normal_force),
    ("shear_force", |contact| contact.shear_force),
    ("pressure_integral", |contact| contact.pressure_integral),
];

/// The force that a support exerts on the layers, along each axis.
pub(crate) const REACTIONS: [&str; 3] = ["reaction_x", "reaction_y", "reaction_z"];

/// What a history adds to those: the largest total slip, friction's work so far, and the width of the zone that sticks over
/// that of the contact.
pub(crate) const HISTORY_QUANTITIES: [&str; 3] = ["largest_slip", "dissipation", "stick_ratio"];

/// An interface's number, or the word for the foundation.
pub(crate) fn contact_part(model: &Model, contact: usize) -> String {
    if contact < model.interfaces().len() { (contact + 1).to_string() } else { FOUNDATION.to_owned() }
}
