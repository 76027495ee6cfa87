//! The rows of a layered drawing, and the order of the vertices in each.

/// The rows are reordered going down, up and down again. More sweeps seldom change a small drawing.
const SWEEPS: usize = 3;

/// Where the vertex at `place` stands in a row of `count`, counted from the middle.
pub(super) fn centred(place: usize, count: usize) -> f64 {
    place as f64 - (count as f64 - 1.0) / 2.0
}

fn neighbours(count: usize, edges: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); count];
    for &(one, other) in edges {
        neighbours[one].push(other);
        neighbours[other].push(one);
    }
    neighbours
}

/// The vertices by their distance from the first of their component, whichever way edges are walked.
pub(super) fn rows_by_distance(count: usize, edges: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let neighbours = neighbours(count, edges);
    let mut rows: Vec<Vec<usize>> = Vec::new();
    let mut is_placed = vec![false; count];
    for first in 0..count {
        let mut pending = std::collections::VecDeque::from([(first, 0)]);
        while let Some((vertex, distance)) = pending.pop_front() {
            if !std::mem::replace(&mut is_placed[vertex], true) {
                rows.resize(rows.len().max(distance + 1), Vec::new());
                rows[distance].push(vertex);
                pending.extend(neighbours[vertex].iter().map(|&next| (next, distance + 1)));
            }
        }
    }
    rows
}

/// Reorders each row by the barycentre heuristic: a vertex goes to the mean position of its neighbours
/// in the row before, which removes most crossings. Vertices are numbered from 0, and each is in one row.
pub(super) fn untangle(rows: &mut [Vec<usize>], edges: &[(usize, usize)]) {
    let count = rows.iter().map(Vec::len).sum();
    let neighbours = neighbours(count, edges);
    let mut row_of = vec![0; count];
    let mut positions = vec![0.0; count];
    for (number, row) in rows.iter().enumerate() {
        for (place, &vertex) in row.iter().enumerate() {
            row_of[vertex] = number;
            positions[vertex] = centred(place, row.len());
        }
    }
    for sweep in 0..SWEEPS {
        let mut order: Vec<usize> = (0..rows.len()).collect();
        if sweep % 2 == 1 {
            order.reverse();
        }
        for pair in order.windows(2) {
            let row = &mut rows[pair[1]];
            for &vertex in row.iter() {
                let fixed = neighbours[vertex]
                    .iter()
                    .filter(|&&other| row_of[other] == pair[0]);
                let fixed: Vec<f64> = fixed.map(|&other| positions[other]).collect();
                if !fixed.is_empty() {
                    positions[vertex] = fixed.iter().sum::<f64>() / fixed.len() as f64;
                }
            }
            row.sort_by(|&one, &other| positions[one].total_cmp(&positions[other]));
            for (place, &vertex) in row.iter().enumerate() {
                positions[vertex] = centred(place, row.len());
            }
        }
    }
}
