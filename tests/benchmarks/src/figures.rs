//! One figure out of many.

/// The figure that `percent` of them do not exceed.
pub fn percentile(figures: impl IntoIterator<Item = f64>, percent: usize) -> f64 {
    let mut figures = Vec::from_iter(figures);
    figures.sort_by(f64::total_cmp);
    figures[(figures.len() * percent).div_ceil(100) - 1]
}

/// For each figure that `round` gives, its median in so many rounds.
pub fn medians<const N: usize>(rounds: usize, mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    let rounds = Vec::from_iter((0..rounds).map(|_| round()));
    std::array::from_fn(|at| percentile(rounds.iter().map(|figures| figures[at]), 50))
}
