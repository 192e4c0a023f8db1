package dev.horde.simulation.codegen;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.ArrayDetail;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Flattening;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The steps of an {@link ArrayKernel}. Gathers and contractions are steps of their own. All other operations that are
 * ready at the same level, and have the same length, are fused into one loop. Only what a gather or a contraction reads
 * or writes is stored in between.
 */
final class ArraySchedule {
    private final ArrayStep[] steps;
    private final double[] constants;
    private final int scratchLength;
    private final int uniforms;

    ArraySchedule(List<KernelBuilder.Assignment> assignments) {
        Planner planner = new Planner(assignments);
        steps = planner.steps.toArray(ArrayStep[]::new);
        constants = planner.storage.constants();
        scratchLength = planner.storage.scratchLength();
        uniforms = planner.maxUniforms;
    }

    void run(RegisterFile registers) {
        RegisterFile workspace = registers.workspace(scratchLength, uniforms);
        workspace.arrays[ArrayPlace.CONSTANTS] = constants;
        for (int i = 0; i != steps.length; i++) {
            if (steps[i] instanceof LoopStep loop) {
                loop.run(workspace);
            } else {
                steps[i].run(workspace);
            }
        }
    }

    private static final class Planner {
        private final List<ArrayStep> steps = new ArrayList<>();
        private final ArrayStorage storage = new ArrayStorage();
        /** The nodes that earlier steps have stored. */
        private final Set<Expr> stored = new HashSet<>();
        /** The gathers that a loop does by reading its array at an offset. */
        private final Map<Expr, Integer> shifts = new HashMap<>();

        private int maxUniforms;

        Planner(List<KernelBuilder.Assignment> written) {
            Flattening flattening = Flattening.forLoops();
            List<KernelBuilder.Assignment> assignments = new ArrayList<>();
            Set<ArrayPlace> targets = new HashSet<>();
            for (KernelBuilder.Assignment assignment : written) {
                Expr target = assignment.target();
                if (target != null) {
                    assignments.add(new KernelBuilder.Assignment(
                            target, flattening.apply(assignment.value(), target.domain()), assignment.action()));
                    if (target.op() == Op.VARIABLE) {
                        targets.add(storage.of(target));
                    }
                }
            }
            List<Expr> nodes = ExprTraversal.nodes(
                    assignments.stream().map(KernelBuilder.Assignment::value).toList());
            for (Expr node : nodes) {
                // A loop cannot read ahead in an array that it overwrites.
                if (node.op() == Op.GATHER
                        && !(node.arg(0).op() == Op.VARIABLE && targets.contains(storage.of(node.arg(0))))) {
                    OptionalInt shift = node.gather().shift();
                    if (shift.isPresent()
                            && Math.abs(shift.getAsInt()) <= RegisterLayout.MAX_SHIFT
                            && IntStream.of(node.gather().positions()).noneMatch(i -> i == ArrayDetail.Gather.ZERO)) {
                        shifts.put(node, shift.getAsInt());
                    }
                }
            }
            levels(nodes).values().forEach(this::store);
            addLoops(assignments);
        }

        private boolean isStep(Expr node) {
            return node.op().arity() > 0 && !node.op().isElementwise() && !shifts.containsKey(node);
        }

        /** Returns the nodes that must be stored, by the first level at which their operands are. */
        private Map<Integer, Set<Expr>> levels(List<Expr> nodes) {
            Map<Expr, Integer> ready = new HashMap<>();
            Map<Integer, Set<Expr>> levels = new TreeMap<>();
            for (Expr node : nodes) {
                int level = 0;
                for (Expr arg : node.args()) {
                    int ofArg = requireNonNull(ready.get(arg));
                    boolean fused = node.op().isElementwise()
                            && !isStep(arg)
                            && arg.domain().equals(node.domain());
                    if (arg.op().arity() > 0 && !fused) {
                        levels.computeIfAbsent(ofArg++, unused -> new LinkedHashSet<>())
                                .add(arg);
                    }
                    level = Math.max(level, ofArg);
                }
                ready.put(node, level);
                if (isStep(node)) {
                    levels.computeIfAbsent(level, unused -> new LinkedHashSet<>())
                            .add(node);
                }
            }
            return levels;
        }

        private void store(Set<Expr> level) {
            List<KernelBuilder.Assignment> fused = new ArrayList<>();
            for (Expr node : level) {
                if (!isStep(node)) {
                    // The place is an argument of the workspace, which is numbered from before the caller's own.
                    ArrayPlace place = storage.of(node);
                    Expr target = Expr.arrayElement(place.array() - ArrayPlace.ARGUMENTS, place.offset())
                            .over(node.domain());
                    fused.add(new KernelBuilder.Assignment(target, node, Segment.Action.STORE));
                } else if (node.op() == Op.GATHER) {
                    steps.add(
                            GatherStep.of(storage.of(node.arg(0)), node.gather().positions(), storage.of(node)));
                } else {
                    steps.add(ContractionSteps.of(node, storage));
                }
            }
            addLoops(fused);
            stored.addAll(level);
        }

        /** Loops read scalars from copies that are taken first, so that all assignments see the values from before. */
        private void addLoops(List<KernelBuilder.Assignment> assignments) {
            Map<Integer, List<KernelBuilder.Assignment>> byLength = new TreeMap<>();
            assignments.forEach(a -> byLength.computeIfAbsent(
                            requireNonNull(a.target()).domain().length(), unused -> new ArrayList<>())
                    .add(a));
            List<ArrayPlace> scalars = new ArrayList<>();
            List<LoopStep> loops = new ArrayList<>();
            byLength.forEach((length, group) -> loops.add(loop(length, group, scalars)));
            if (!scalars.isEmpty()) {
                maxUniforms = Math.max(maxUniforms, scalars.size());
                loops.set(0, loops.get(0).copyingFirst(scalars));
            }
            steps.addAll(loops);
        }

        private LoopStep loop(int length, List<KernelBuilder.Assignment> group, List<ArrayPlace> scalars) {
            Map<Expr, Expr> done = new HashMap<>();
            List<KernelBuilder.Assignment> body = new ArrayList<>();
            for (KernelBuilder.Assignment assignment : group) {
                ExprTraversal.postOrder(
                        assignment.value(),
                        node -> {
                            if (!done.containsKey(node) && (!node.op().isElementwise() || stored.contains(node))) {
                                done.put(node, operand(node, length, scalars));
                            }
                            return done.containsKey(node);
                        },
                        node -> done.put(
                                node,
                                node.withArgs(
                                        node.args().stream().map(done::get).toArray(Expr[]::new))));
                Expr target = requireNonNull(assignment.target());
                body.add(new KernelBuilder.Assignment(
                        target.op() == Op.VARIABLE ? storage.of(target).element(0) : target,
                        requireNonNull(done.get(assignment.value())),
                        assignment.action()));
            }
            TieredKernel kernel = TieredKernel.of(body, length == 1 ? 1 : RegisterLayout.STRIP_LANES, KernelLoop.ONCE);
            return length == 1 ? LoopStep.ofOneLane(kernel) : LoopStep.ofLanes(kernel, RegisterLayout.padded(length));
        }

        private Expr operand(Expr node, int length, List<ArrayPlace> scalars) {
            if (node.op() == Op.CONSTANT || node.op().type() == Op.Type.LONG) {
                return node;
            }
            Integer shift = shifts.get(node);
            if (shift != null && !stored.contains(node)) {
                return storage.of(node.arg(0)).element(shift);
            }
            ArrayPlace place = storage.of(node);
            if (length == 1 || !node.domain().isScalar()) {
                return place.element(0);
            }
            scalars.add(place);
            return Expr.variable(VariableKind.UNIFORM, scalars.size() - 1);
        }
    }
}
