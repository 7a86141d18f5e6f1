//! The skeleton algorithm on the workload of Meertens and van Vliet's section 11, with the growth that fits its times.

use std::time::Instant;

use darn_engine::{Parenthesis, skeleton_marks};

const FAMILIES: u32 = 6;
const SKELETONS: usize = 40;

/// A correct skeleton of `length` parentheses, less each with the chance `loss`.
fn damaged(random: &mut fastrand::Rng, length: usize, loss: f64) -> Vec<Parenthesis> {
    let mut open = Vec::new();
    let mut skeleton = Vec::new();
    for token in 0..length {
        let closes = open.len() == length - token || !open.is_empty() && random.bool();
        skeleton.push(match open.pop_if(|_| closes) {
            Some(family) => Parenthesis { opens: 0, closes: family, token },
            None => {
                open.push(1 << random.u32(..FAMILIES));
                Parenthesis { opens: open[open.len() - 1], closes: 0, token }
            }
        });
    }
    skeleton.retain(|_| random.f64() >= loss);
    skeleton
}

fn main() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut points = Vec::new();
    println!("microseconds a skeleton; rows are lengths, columns the chances 0, 0.01, 0.02, 0.05 and 0.1");
    for length in [200, 500, 1000, 2000] {
        print!("{length:6}");
        for loss in [0.0, 0.01, 0.02, 0.05, 0.1] {
            let skeletons: Vec<_> = (0..SKELETONS).map(|_| damaged(&mut random, length, loss)).collect();
            let start = Instant::now();
            let marked: usize = skeletons.into_iter().map(|it| skeleton_marks(it, usize::MAX).len()).sum();
            let time = start.elapsed().as_secs_f64() * 1e6 / SKELETONS as f64;
            assert_eq!(marked == 0, loss == 0.0);
            print!("{time:10.1}");
            points.extend((loss > 0.0).then(|| [loss.ln(), (length as f64).ln(), time.ln()]));
        }
        println!();
    }
    // The points lie on a full grid, so each exponent is the slope of its own least-squares line.
    let mean = |axis: usize| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
    let covariance = |x: usize, y: usize| points.iter().map(|it| (it[x] - mean(x)) * (it[y] - mean(y))).sum::<f64>();
    let slope = |axis: usize| covariance(axis, 2) / covariance(axis, axis);
    println!("time grows as chance^{:.2} × length^{:.2} (the paper's: 0.82 and 2.5)", slope(0), slope(1));
}
