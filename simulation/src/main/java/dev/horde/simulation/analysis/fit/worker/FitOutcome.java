package dev.horde.simulation.analysis.fit.worker;

/**
 * The output of one member of a stage of a fit: an optimum, the last state of a chain, or an ABC particle.
 *
 * @param point the coordinates of the fitted parameters, and then that of any noise level
 * @param objective lower is better; it is the negative log-likelihood up to a constant, or for ABC the distance
 * @param acceptedMoves how many of a chain's proposals were accepted
 */
public record FitOutcome(double[] point, double objective, int acceptedMoves) {}
