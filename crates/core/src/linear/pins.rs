//! Holding a factor still along the rigid motions that nothing resists.

use crate::sparse::Vector;

/// `free` on `nodes`, with one more unknown held for each of `motions`, where it is largest.
///
/// No load drives such a motion, so its pin carries no force. It only picks one solution of a singular system.
pub(crate) fn pinned<const D: usize>(
    free: &[Vector<D>],
    motions: &[Vec<Vector<D>>],
    nodes: &[usize],
) -> Vec<Vector<D>> {
    let on_nodes = |field: &[Vector<D>]| nodes.iter().map(|&node| field[node]).collect::<Vec<_>>();
    let mut free = on_nodes(free);
    let mut motions: Vec<Vec<Vector<D>>> = motions.iter().map(|motion| on_nodes(motion)).collect();
    while let Some(motion) = motions.pop() {
        let Some(i) = (0..nodes.len()).max_by(|&a, &b| motion[a].amax().total_cmp(&motion[b].amax())) else { break };
        let c = motion[i].iamax();
        free[i][c] = 0.0;
        // What is left free are the combinations that vanish at the pin.
        for other in &mut motions {
            let share = other[i][c] / motion[i][c];
            other.iter_mut().zip(&motion).for_each(|(other, motion)| *other -= motion * share);
        }
    }
    free
}
