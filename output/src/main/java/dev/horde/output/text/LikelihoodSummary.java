package dev.horde.output.text;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/** Sentences about the log-likelihood of a scenario with data, its Monte Carlo error and its effective sample sizes. */
public final class LikelihoodSummary {
    private LikelihoodSummary() {}

    /** There is none if the sweep has no data, or no member has a likelihood. */
    public static Optional<String> of(Sweep sweep, int scenario, ScenarioStatistics statistics) {
        Experiment experiment = sweep.experiment();
        int index = experiment.outputValueCount() - 1;
        if (experiment.data().isEmpty() || statistics.count(index) == 0) {
            return Optional.empty();
        }
        String where = sweep.size() > 1 ? sweep.describe(scenario) + ": " : "";
        String mean = NumberText.fixed(statistics.get(index, ScenarioStatistics.Measure.MEAN), 2);
        int ess = sweep.layout(scenario).first(ResultKind.ESS);
        boolean hasDraws = !experiment.uncertain().isEmpty();
        String start = (where.isEmpty() ? "The" : where + "the") + " log-likelihood is " + mean
                + (hasDraws ? " on average over the uncertain parameters" : "");
        if (statistics.count(ess) == 0) {
            return Optional.of(start + ".");
        }
        int lowest = IntStream.range(0, experiment.data().size())
                .boxed()
                .min(Comparator.comparingDouble(i -> statistics.get(ess + i, ScenarioStatistics.Measure.MEAN)))
                .orElseThrow();
        return Optional.of(start + (hasDraws ? "" : error(statistics, index)) + ". The lowest effective sample size is "
                + NumberText.rounded(statistics.get(ess + lowest, ScenarioStatistics.Measure.MEAN), 3) + " of "
                + NumberText.grouped(experiment.get(ExperimentKeys.FILTER).particles()) + ", after "
                + experiment.data().describe(lowest, experiment.times()) + ".");
    }

    /** The mean of the logarithms of unbiased estimates is too low by about half their variance. */
    private static String error(ScenarioStatistics statistics, int index) {
        double sd = statistics.get(index, ScenarioStatistics.Measure.SD);
        if (statistics.count(index) == 1) {
            return " by one filter; more members give its Monte Carlo error";
        }
        double se = statistics.get(index, ScenarioStatistics.Measure.SE);
        return !Double.isFinite(sd)
                ? ""
                : " with a Monte Carlo error of " + NumberText.rounded(se, 2) + " from "
                        + NumberText.counted(statistics.count(index), "filter")
                        + (sd * sd / 2 > se
                                ? ", and is too low by about " + NumberText.rounded(sd * sd / 2, 2)
                                        + " for want of particles"
                                : "");
    }
}
