//! Where the probes are on one solution. One with `largest` or `smallest` has to be sought.

use super::Solved;
use crate::error::Result;
use crate::spec::{Fault, Peak, Place, Probe, Study};

impl Solved {
    /// The point of each probe. Only a solution can tell that one misses a layer with a shape of its own.
    pub fn places(&self, study: &Study) -> Result<&[[f64; 3]]> {
        let place = |(n, probe): (usize, &Probe)| {
            let layer = probe.layer + 1;
            let (found, key, message) = match &probe.place {
                Place::At(point) => (
                    self.probe(probe.layer, *point).map(|_| *point),
                    "at",
                    format!("{point:?} is outside layer {layer}; give a point within its mesh"),
                ),
                Place::Peak(peak) => (
                    self.find(probe.layer, peak),
                    if peak.sign > 0.0 { "largest" } else { "smallest" },
                    format!(
                        "`{}` has no value there in layer {layer}; choose another column, or remove `face`",
                        peak.column.name()
                    ),
                ),
            };
            found.ok_or_else(|| study.source.error(Fault::new(format!("probes.{n}.{key}"), message)))
        };
        if let Some(places) = self.places.get() {
            return Ok(places);
        }
        let places = (1..).zip(&study.probes).map(place).collect::<Result<_>>()?;
        Ok(self.places.get_or_init(|| places))
    }

    fn find(&self, layer: usize, Peak { column, sign, within }: &Peak) -> Option<[f64; 3]> {
        let up = self.model().dim() - 1;
        let rough =
            |point| Some(sign * (column.probed.read)(&column.part.of_state(self.state(layer, point, false)?)?, up));
        let score = |point| Some(sign * self.read(column, layer, point)?);
        self.peak(layer, *within, &rough, &score)
    }
}
