//! Fits the weights of a conditional logit model: the chance of each outcome of a choice is its share of `exp(-cost)`.

const EPOCHS: usize = 100;
/// The penalty on a weight's square.
const SHRINKAGE: f32 = 0.5;
/// Outcomes with less than this chance are set aside, and looked at again after so many epochs.
const NEGLIGIBLE: f32 = 1e-4;
const EPOCHS_ASIDE: usize = 8;

/// The ways in which one error could have been mended. At least one is right.
pub struct Choice {
    pub outcomes: Vec<Outcome>,
    /// How many choices it counts as.
    pub weight: f32,
}

#[derive(Clone, Default)]
pub struct Outcome {
    /// By the weights that are not being fitted.
    pub cost: f32,
    pub features: Vec<u32>,
    pub is_right: bool,
    /// By how much more than other wrong outcomes it is to lose, as it would do harm.
    pub margin: f32,
}

impl Outcome {
    pub fn cost_by(&self, weights: &[f32]) -> f32 {
        self.cost + self.features.iter().map(|&at| weights[at as usize]).sum::<f32>()
    }
}

/// Full-batch gradient descent with Adam's step sizes. `sparsity` is the penalty on a weight's size, which is applied by
/// shrinking towards zero.
pub fn fit(choices: &[&Choice], count: usize, sparsity: f32) -> Vec<f32> {
    let mut weights = vec![0f32; count];
    let (mut mean, mut square) = (vec![0f32; count], vec![0f32; count]);
    let mut active: Vec<Vec<&Outcome>> = vec![Vec::new(); choices.len()];
    let mut odds = Vec::new();
    for epoch in 1..=EPOCHS {
        let mut gradient: Vec<f32> = weights.iter().map(|weight| SHRINKAGE * weight).collect();
        // The first steps are long, so nothing is set aside for more than one.
        let is_review = epoch < EPOCHS_ASIDE || epoch % EPOCHS_ASIDE == 0;
        for (choice, outcomes) in choices.iter().zip(&mut active) {
            if is_review {
                outcomes.clear();
                outcomes.extend(&choice.outcomes);
            }
            odds.clear();
            odds.extend(outcomes.iter().map(|it| it.cost_by(&weights) - it.margin));
            let least = odds.iter().copied().fold(f32::INFINITY, f32::min);
            odds.iter_mut().for_each(|cost| *cost = (least - *cost).exp().max(1e-20));
            let all: f32 = odds.iter().sum();
            let right: f32 = odds.iter().zip(&*outcomes).filter(|(_, it)| it.is_right).map(|(odds, _)| odds).sum();
            for (outcome, odds) in outcomes.iter().zip(&odds) {
                let slope = if outcome.is_right { odds / right } else { 0.0 } - odds / all;
                if slope.abs() > NEGLIGIBLE {
                    outcome.features.iter().for_each(|&at| gradient[at as usize] += slope * choice.weight);
                }
            }
            if is_review {
                let mut odds = odds.iter();
                outcomes.retain(|it| odds.next().is_some_and(|&odds| odds > NEGLIGIBLE * all) || it.is_right);
            }
        }
        let rate = 0.15 * (1.0 - epoch as f32 / (EPOCHS + 1) as f32);
        let (mean_bias, square_bias) = (1.0 - 0.8f32.powi(epoch as i32), 1.0 - 0.98f32.powi(epoch as i32));
        for at in 0..count {
            mean[at] = 0.8 * mean[at] + 0.2 * gradient[at];
            square[at] = 0.98 * square[at] + 0.02 * gradient[at] * gradient[at];
            let step = rate / ((square[at] / square_bias).sqrt() + 0.3);
            let moved = weights[at] - step * mean[at] / mean_bias;
            weights[at] = moved.signum() * (moved.abs() - step * sparsity).max(0.0);
        }
    }
    weights
}
