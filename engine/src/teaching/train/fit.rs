//! Fits the weights of a conditional logit model.

const EPOCHS: usize = 120;
/// The penalties on a weight's size and on its square.
const SPARSITY: f32 = 0.6;
const SHRINKAGE: f32 = 0.5;

/// One way that an error could have been mended.
pub struct Outcome {
    /// With the untrained weights.
    pub cost: f32,
    pub features: Vec<u32>,
    pub is_right: bool,
}

/// Full-batch gradient descent with Adam's step sizes; the penalty on size is applied by shrinking towards zero.
///
/// The choices have each slip `repeats` times, and it counts as once.
pub fn fit(choices: &[Vec<Outcome>], count: usize, repeats: usize) -> Vec<f32> {
    let mut weights = vec![0f32; count];
    let (mut mean, mut square) = (vec![0f32; count], vec![0f32; count]);
    let mut odds = Vec::new();
    for epoch in 1..=EPOCHS {
        let mut gradient: Vec<f32> = weights.iter().map(|weight| SHRINKAGE * weight).collect();
        for choice in choices {
            odds.clear();
            odds.extend(
                choice.iter().map(|it| it.cost + it.features.iter().map(|&at| weights[at as usize]).sum::<f32>()),
            );
            let least = odds.iter().copied().fold(f32::INFINITY, f32::min);
            odds.iter_mut().for_each(|cost| *cost = (least - *cost).exp().max(1e-20));
            let all: f32 = odds.iter().sum();
            let right: f32 = odds.iter().zip(choice).filter(|(_, it)| it.is_right).map(|(odds, _)| odds).sum();
            for (outcome, odds) in choice.iter().zip(&odds) {
                let slope = if outcome.is_right { odds / right } else { 0.0 } - odds / all;
                if slope.abs() > 1e-4 {
                    outcome.features.iter().for_each(|&at| gradient[at as usize] += slope / repeats as f32);
                }
            }
        }
        let rate = 0.12 * (1.0 - epoch as f32 / (EPOCHS + 1) as f32);
        let (mean_bias, square_bias) = (1.0 - 0.8f32.powi(epoch as i32), 1.0 - 0.98f32.powi(epoch as i32));
        for at in 0..count {
            mean[at] = 0.8 * mean[at] + 0.2 * gradient[at];
            square[at] = 0.98 * square[at] + 0.02 * gradient[at] * gradient[at];
            let step = rate / ((square[at] / square_bias).sqrt() + 0.3);
            let moved = weights[at] - step * mean[at] / mean_bias;
            weights[at] = moved.signum() * (moved.abs() - step * SPARSITY).max(0.0);
        }
    }
    weights
}
