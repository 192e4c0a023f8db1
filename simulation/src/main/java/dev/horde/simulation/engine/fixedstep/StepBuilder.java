package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.sampling.BlockSampler;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.List;

/** Collects the stages of one step, which are kernels and draws that run in order. */
final class StepBuilder {
    /** One stage, for one thread. */
    interface Stage {
        /** Runs for the lanes of a mask, and returns those in which a rate turned out to be invalid. */
        long run(long lanes);
    }

    /** What a thread runs its stages with. */
    record Workspace(MemberDriver driver, BlockSampler sampler, CohortState cohorts) {}

    /** Makes a stage for a thread. */
    interface StageFactory {
        Stage bind(Workspace workspace);
    }

    /** The registers of an array of draws. Those of arguments that the variate does not have are ignored. */
    record Draw(Expr first, Expr second, Expr result) {}

    final StateLayout stateLayout;
    final Model model;
    final StepClock clock;
    private final ExprRewriter now;
    private final List<StageFactory> stages = new ArrayList<>();
    private int maxDraws;

    StepBuilder(StateLayout stateLayout, StepClock clock) {
        this.stateLayout = stateLayout;
        this.clock = clock;
        model = stateLayout.model();
        now = stateLayout.now();
    }

    List<StageFactory> stages() {
        return List.copyOf(stages);
    }

    /** The most variates that a stage draws, in all lanes together. */
    int maxDraws() {
        return maxDraws;
    }

    /** Returns the value of a model's expression at the start of the step. */
    Expr atStart(Expr expr) {
        return now.apply(stateLayout.constants().hoisted(expr));
    }

    Expr register(Domain domain) {
        return stateLayout.layout().register(domain);
    }

    void add(KernelBuilder builder) {
        Kernel kernel = builder.compile();
        add(0, workspace -> lanes -> {
            workspace.driver.run(kernel, lanes);
            return 0;
        });
    }

    void add(BlockSampler.Variate variate, List<Draw> draws) {
        RegisterLayout layout = stateLayout.layout();
        List<BlockSampler.Run> runs = draws.stream()
                .map(draw -> new BlockSampler.Run(
                        layout.offsetOf(draw.first),
                        layout.offsetOf(draw.second),
                        layout.offsetOf(draw.result),
                        layout.lanes() * draw.result.domain().length()))
                .toList();
        if (!runs.isEmpty()) {
            add(
                    runs.stream().mapToInt(BlockSampler.Run::length).sum(),
                    workspace ->
                            lanes -> workspace.sampler.draw(variate, workspace.driver.registers().reals, runs, lanes));
        }
    }

    void add(int draws, StageFactory stage) {
        maxDraws = Math.max(maxDraws, draws);
        stages.add(stage);
    }

    /**
     * Adds a stage that draws a standard normal variate for each element of each domain, and returns their registers.
     */
    List<Expr> normals(List<Domain> domains) {
        List<Expr> normals = domains.stream().map(this::register).toList();
        add(
                BlockSampler.Variate.NORMAL,
                normals.stream().map(normal -> new Draw(normal, normal, normal)).toList());
        return normals;
    }

    /**
     * Adds the last stages of a step. They give each compartment its value after the flows, plus an Euler-Maruyama step
     * of its equations and its noise, and advance the time.
     */
    void commit(List<Expr> afterFlows) {
        List<Expr> next = new ArrayList<>(afterFlows);
        for (Model.Equation equation : model.equations()) {
            next.set(
                    equation.compartment(),
                    next.get(equation.compartment())
                            .plus(atStart(equation.rate()).times(clock.length())));
        }
        List<Model.Equation> diffusions = model.diffusions().stream()
                .filter(diffusion -> !diffusion.rate().is(0))
                .toList();
        List<Expr> normals = normals(diffusions.stream()
                .map(diffusion ->
                        model.compartments().get(diffusion.compartment()).domain())
                .toList());
        for (int i = 0; i < normals.size(); i++) {
            int compartment = diffusions.get(i).compartment();
            next.set(
                    compartment,
                    next.get(compartment)
                            .plus(atStart(diffusions.get(i).rate())
                                    .times(Expr.apply(Op.SQRT, clock.length()))
                                    .times(normals.get(i))));
        }
        KernelBuilder builder = stateLayout
                .kernelBuilder()
                .set(stateLayout.time(), clock.end())
                .set(clock.taken(), clock.taken().plus(1));
        for (int i = 0; i < next.size(); i++) {
            if (next.get(i) != stateLayout.state().get(i)) {
                builder.set(stateLayout.state().get(i), next.get(i));
            }
        }
        add(builder);
    }
}
