package dev.horde.simulation.analysis.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.DataFixture;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.analysis.AnalysisFixture;
import dev.horde.simulation.analysis.fit.Fitter;
import dev.horde.simulation.sweep.Sweep;
import java.nio.file.Path;
import java.util.List;

/** Runs a fit by the sweep's own likelihood in this process. */
record InferenceFixture(AnalysisFixture analysis, List<String> notes) {
    static InferenceFixture of(Path folder, String sweep, String data) throws InterruptedException {
        return of(DataFixture.read(folder, sweep, data));
    }

    static InferenceFixture of(Sweep sweep) throws InterruptedException {
        Fitter fitter = new LikelihoodFitter(sweep);
        Fitter.Result result = fitter.run(stage -> SweepFixture.of(stage, 2).statistics());
        return new InferenceFixture(new AnalysisFixture(result.sweep(), result.analysis()), fitter.notes());
    }

    double get(String parameter, String column) {
        return analysis.number("fit", column, "parameter=" + parameter);
    }

    /** Allows four Monte Carlo errors, by the effective sample size that the fit reports but at most its draws. */
    void assertPosterior(String parameter, double mean, double sd) {
        double error = sd / Math.sqrt(Math.min(get(parameter, "ess_bulk"), get(parameter, "ess_tail")) / 2);
        assertThat(get(parameter, "mean")).as(parameter).isCloseTo(mean, within(4 * error));
        assertThat(get(parameter, "sd")).as(parameter).isCloseTo(sd, within(4 * error / Math.sqrt(2)));
    }

    boolean covers(String parameter, double truth) {
        return get(parameter, "lower") <= truth && truth <= get(parameter, "upper");
    }

    String summary() {
        return String.join("\n", analysis.result().summary());
    }

    String warnings() {
        return String.join("\n", analysis.result().warnings());
    }
}
