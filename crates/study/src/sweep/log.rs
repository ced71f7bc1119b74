//! What is read off each step of a history. It is kept as plain numbers, with NaN for one that is missing.

use super::{Reading, State};
use crate::spec::{CONTACT_QUANTITIES, HISTORY_QUANTITIES, Study};
use interlayer_core::{ContactQuantities, InterfaceSolution, Kinematics, Sample, Solution};

/// The slip along each contact is kept at the ends of so many parts of the history.
const SLIP_PARTS: usize = 6;
/// The numbers of a time with its force and displacement, of a contact, of a sample and of a probe.
const HEAD: usize = 7;
const CONTACT: usize = CONTACT_QUANTITIES.len() + HISTORY_QUANTITIES.len();
const SAMPLE: usize = 15;
const PROBE: usize = 3 + 4 * SAMPLE;

#[derive(Clone)]
pub(crate) struct Log {
    contacts: usize,
    /// The layer of each probe.
    layers: Vec<usize>,
    /// A row for each step.
    rows: Vec<f64>,
    /// For each time at which they are kept: that time, and the slip of each point of each contact.
    slips: Vec<f64>,
}

/// One step.
#[derive(Clone, Copy)]
pub(crate) struct Moment<'a> {
    log: &'a Log,
    row: &'a [f64],
}

/// The values of [`HISTORY_QUANTITIES`] on a contact, if it has them.
fn history_quantities(
    solution: &Solution,
    contact: usize,
    interface: &InterfaceSolution,
    areas: &ContactQuantities,
) -> [Option<f64>; 3] {
    let slip =
        interface.points.iter().map(|point| point.slip.iter().map(|c| c * c).sum::<f64>().sqrt()).fold(0.0, f64::max);
    let is_plane = matches!(solution.model().kinematics(), Kinematics::PlaneStrain | Kinematics::PlaneStress);
    let share = Some(areas.stick_area / areas.contact_area)
        .filter(|share| share.is_finite() && !solution.model().is_infinite());
    [Some(slip), solution.dissipation(contact), share.map(|share| if is_plane { share } else { share.sqrt() })]
}

impl Log {
    pub fn new(study: &Study) -> Self {
        Self {
            contacts: study.model.contacts(),
            layers: study.probes.iter().map(|probe| probe.layer).collect(),
            rows: Vec::new(),
            slips: Vec::new(),
        }
    }

    fn width(&self) -> usize {
        HEAD + CONTACT * self.contacts + PROBE * self.layers.len()
    }

    /// Adds a step, with the `readings` of its probes.
    pub fn record(&mut self, solution: &Solution, readings: impl Iterator<Item = Reading>) {
        let (model, loading) = (solution.model(), solution.loading().unwrap_or_default());
        self.rows.extend([&[model.time()][..], &loading.force, &loading.displacement].concat());
        let (done, steps) = (solution.steps_done(), solution.discretization().steps);
        let keeps_slip = (0..=SLIP_PARTS).any(|part| (part * steps).div_ceil(SLIP_PARTS) == done);
        self.slips.extend(keeps_slip.then_some(model.time()));
        for i in 0..self.contacts {
            let (quantities, interface) = (solution.contact_quantities(i), solution.interface(i));
            // The areas and forces of an infinite contact depend on where it is ended.
            let bounded = CONTACT_QUANTITIES
                .map(|(name, read)| (name == "peak_pressure" || !model.is_infinite()).then(|| read(&quantities)));
            self.rows.extend(
                bounded
                    .into_iter()
                    .chain(history_quantities(solution, i, &interface, &quantities))
                    .map(|value| value.unwrap_or(f64::NAN)),
            );
            self.slips.extend(interface.points.iter().filter(|_| keeps_slip).flat_map(|point| point.slip));
        }
        for Reading { point, states, .. } in readings {
            self.rows.extend(point);
            for sample in states
                .into_iter()
                .flat_map(|state| [state.map(|state| state.total), state.and_then(|state| state.of_loads)])
            {
                self.rows.extend(
                    sample.map_or(vec![f64::NAN; SAMPLE], |own| {
                        [&own.displacement[..], &own.strain, &own.stress].concat()
                    }),
                );
            }
        }
    }

    /// The state at t = 0, and that after each step.
    pub fn moments(&self) -> impl ExactSizeIterator<Item = Moment<'_>> + Clone {
        self.rows.chunks(self.width()).map(|row| Moment { log: self, row })
    }

    /// A value at any time, linear between the steps.
    pub fn at_time(&self, time: f64, value: impl Fn(Moment<'_>) -> Option<f64>) -> Option<f64> {
        let next = self.moments().position(|moment| moment.time() >= time)?;
        let [before, after] = [next.saturating_sub(1), next].map(|n| self.moments().nth(n));
        let (before, after) = before.zip(after)?;
        let share = if next == 0 { 1.0 } else { (time - before.time()) / (after.time() - before.time()) };
        Some(value(before)? * (1.0 - share) + value(after)? * share)
    }

    /// The times at which the slips were kept, each with those of one of the `contacts`.
    pub fn slips<'a>(
        &'a self,
        contacts: &[InterfaceSolution],
        contact: usize,
    ) -> impl Iterator<Item = (f64, &'a [[f64; 3]])> + use<'a> {
        let start = |n: usize| 1 + 3 * contacts[..n].iter().map(|own| own.points.len()).sum::<usize>();
        let own = start(contact)..start(contact + 1);
        self.slips.chunks(start(contacts.len())).map(move |kept| (kept[0], kept[own.clone()].as_chunks().0))
    }

    /// The length of its rows, and then all its numbers.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&[self.rows.len() as f64][..], &self.rows, &self.slips]
            .into_iter()
            .flatten()
            .flat_map(|value| value.to_le_bytes())
            .collect()
    }

    /// The reverse, for the study that it was made for.
    pub fn from_bytes(study: &Study, bytes: &[u8]) -> Option<Self> {
        let mut values = bytes.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value));
        let length = values.next()? as usize;
        let log = Self { rows: values.by_ref().take(length).collect(), slips: values.collect(), ..Self::new(study) };
        (log.rows.len() == length && length.is_multiple_of(log.width())).then_some(log)
    }
}

impl Moment<'_> {
    pub fn time(self) -> f64 {
        self.row[0]
    }

    /// The force that drives the model along an axis, and the displacement where it acts.
    pub fn loading(self, axis: usize) -> [f64; 2] {
        [self.row[1 + axis], self.row[4 + axis]]
    }

    /// The values of [`CONTACT_QUANTITIES`], and then of [`HISTORY_QUANTITIES`].
    pub fn contact(self, i: usize) -> [Option<f64>; CONTACT] {
        std::array::from_fn(|n| Some(self.row[HEAD + CONTACT * i + n]).filter(|value| !value.is_nan()))
    }

    pub fn reading(self, probe: usize) -> Reading {
        let own = &self.row[HEAD + CONTACT * self.log.contacts + PROBE * probe..][..PROBE];
        let sample = |n: usize| {
            let (values, mut sample) = (&own[3 + SAMPLE * n..][..SAMPLE], Sample::default());
            sample
                .displacement
                .iter_mut()
                .chain(&mut sample.strain)
                .chain(&mut sample.stress)
                .zip(values)
                .for_each(|(entry, value)| *entry = *value);
            (!values[0].is_nan()).then_some(sample)
        };
        let states = [0, 2].map(|n| Some(State { total: sample(n)?, of_loads: sample(n + 1) }));
        Reading { layer: self.log.layers[probe], point: [own[0], own[1], own[2]], states }
    }
}
