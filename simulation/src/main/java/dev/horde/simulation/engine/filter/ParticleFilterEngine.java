package dev.horde.simulation.engine.filter;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.runtime.ParticleRunner;
import dev.horde.simulation.experiment.BlockCoupling;
import dev.horde.simulation.experiment.Blocks;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.FilterSettings;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** A random engine that has been prepared for a sweep with data. Each of its members is a path from a particle filter. */
public final class ParticleFilterEngine implements PreparedEngine {
    private final Experiment experiment;
    private final PreparedEngine engine;
    private final FilterSettings settings;
    private final Blocks blocks;
    private final List<OutputSpec.TrajectoryFunctional> spanning;

    private ParticleFilterEngine(Experiment experiment, PreparedEngine engine) {
        this.experiment = experiment;
        this.engine = engine;
        settings = experiment.get(ExperimentKeys.FILTER);
        InvalidInputException.throwIfAbove(
                (double) settings.particles()
                        * (experiment.model().compartmentCount()
                                + experiment.data().series().size()),
                Limits.PARTICLE_VALUES,
                "values in the particles of a filter",
                experiment.values().span(ExperimentKeys.FILTER, ExperimentKeys.DATA),
                "use fewer particles");
        blocks = Blocks.ofFilter(experiment);
        spanning = blocks.stratum().isEmpty() ? List.of() : BlockCoupling.spanningFunctionals(blocks);
        if (spanning.stream().anyMatch(functional -> functional.type() == OutputSpec.Type.INTEGRAL)) {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    experiment.values().span(ExperimentKeys.METRICS, ExperimentKeys.GIVEN),
                    "each " + stratum() + " is filtered by itself, so an integral cannot span several",
                    "add up the integrals, as in sum(g in " + stratum()
                            + ", integral(I[g])), or write 'filter: {blocks: false}'");
        }
    }

    /** Returns the engine itself if the sweep has no data. Its runners must be {@link ParticleRunner}s. */
    public static PreparedEngine around(Experiment experiment, PreparedEngine engine) {
        return experiment.data().isEmpty() ? engine : new ParticleFilterEngine(experiment, engine);
    }

    private String stratum() {
        return blocks.stratum().orElseThrow().name();
    }

    @Override
    public void describe(DiagnosticCollector diagnostics) {
        if (!experiment.values().has(ExperimentKeys.FILTER)) {
            diagnostics.note("each filter has " + NumberText.counted(settings.particles(), "particle")
                    + "; 'filter: {particles: N}' sets their number");
        }
        if (blocks.stratum().isEmpty()) {
            Blocks.candidates(experiment).stream()
                    .filter(unused -> settings.findsBlocks())
                    .findFirst()
                    .ifPresent(other -> {
                        String name = other.stratum().orElseThrow().name();
                        diagnostics.note(
                                BlockCoupling.find(other, new BitSet()).orElseThrow() + " joins the groups of " + name
                                        + ", so they are filtered together, which needs many particles if there are more than a few;"
                                        + " if they are nearly independent, write 'filter: {blocks: " + name + "}'");
                    });
            return;
        }
        diagnostics.note(BlockCoupling.find(blocks, new BitSet())
                .map(
                        coupling -> "each " + stratum() + " is resampled by itself, although " + coupling
                                + " joins them, so the likelihood and the paths are approximations that hold while that link is weak")
                .orElse("the groups of " + stratum() + " are independent, so each is filtered by itself"));
        if (!spanning.isEmpty()) {
            diagnostics.note("a peak or a first time that depends on more than one " + stratum()
                    + " is taken over the output times");
        }
        warnOfUnlearnedDrift(diagnostics);
    }

    private void warnOfUnlearnedDrift(DiagnosticCollector diagnostics) {
        if (IntStream.of(blocks.ofSeries()).anyMatch(block -> block == blocks.shared())) {
            return;
        }
        Model model = experiment.model();
        int[][] ofCompartments = blocks.ofCompartments(model);
        BitSet read = ExprTraversal.variables(VariableKind.STATE, model.dynamics());
        read.stream()
                .filter(i -> ofCompartments[i][0] == blocks.shared())
                .findFirst()
                .ifPresent(i -> diagnostics.warn(
                        "'" + IndexedName.familyOf(model.compartments().get(i).name()) + "' has no index " + stratum()
                                + ", so series by " + stratum()
                                + " teach the filter nothing about it while each is resampled by itself."
                                + " If it is random, give it that index, or observe it in a series without one."));
    }

    @Override
    public void check(double[] parameters) {
        engine.check(parameters);
    }

    @Override
    public double checkCost() {
        return engine.checkCost();
    }

    @Override
    public double cost(double[] parameters) {
        return engine.cost(parameters) * (1 + (double) settings.particles() / settings.paths());
    }

    @Override
    public MemberRunner newRunner() {
        return new FilterRunner(experiment, (ParticleRunner) engine.newRunner(), blocks);
    }
}
