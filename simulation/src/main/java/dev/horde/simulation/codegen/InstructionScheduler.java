package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Instruction scheduling: orders a kernel's operations and splits them into segments. HotSpot does not compile a method
 * of over 8,000 bytes, and it boxes the vectors of a method that has too much to inline. A large model therefore
 * becomes many small loops, which pass values to each other through spill registers.
 */
final class InstructionScheduler {
    private static final int MAX_SCALAR_SEGMENT_SIZE = 240;
    private static final int MAX_VECTOR_SEGMENT_SIZE = 64;

    /** Computes a node or, if the task has a target register, stores the node there. */
    private record Task(Expr node, @Nullable Expr target, Segment.Action action) {
        List<Expr> inputs() {
            return target != null || node.op().arity() == 0 ? List.of(node) : node.args();
        }
    }

    private final List<Segment> segments = new ArrayList<>();
    private final Map<Expr, Segment.Location> storedAt = new HashMap<>();
    private final Deque<Integer> freeSpillRegisters = new ArrayDeque<>();
    private int spillRegisterCount;

    InstructionScheduler(List<KernelBuilder.Assignment> assignments, boolean vectors) {
        List<List<Task>> groups = split(order(assignments), vectors);
        Map<Expr, Integer> lastGroup = new HashMap<>();
        for (int g = 0; g < groups.size(); g++) {
            for (Task task : groups.get(g)) {
                for (Expr input : task.inputs()) {
                    lastGroup.put(input, g);
                }
            }
        }
        for (int g = 0; g < groups.size(); g++) {
            int group = g;
            List<Task> tasks = groups.get(g);
            segments.add(new Segment(
                    vectors && !isCall(tasks.get(0)),
                    instructions(tasks, node -> lastGroup.getOrDefault(node, -1) > group)));
        }
    }

    List<Segment> segments() {
        return segments;
    }

    Stream<Segment.Location> locations() {
        return segments.stream()
                .flatMap(segment -> segment.instructions().stream())
                .flatMap(instruction -> Stream.ofNullable(instruction.location()));
    }

    int spillRegisterCount() {
        return spillRegisterCount;
    }

    /** Schedules each store as soon as its value is ready and the register's old value is no longer needed. */
    private static List<Task> order(List<KernelBuilder.Assignment> assignments) {
        List<KernelBuilder.Assignment> stores = assignments.stream()
                .filter(assignment -> assignment.target() != null && assignment.target() != assignment.value())
                .toList();
        Set<Expr> needed = new HashSet<>(ExprTraversal.nodes(
                stores.stream().map(KernelBuilder.Assignment::value).toList()));
        Set<Expr> targets =
                stores.stream().map(KernelBuilder.Assignment::target).collect(Collectors.toSet());
        List<Expr> nodes = new ArrayList<>();
        // A register that is both copied and overwritten is read first, so that two registers can be swapped.
        stores.stream()
                .map(KernelBuilder.Assignment::value)
                .filter(targets::contains)
                .distinct()
                .forEach(nodes::add);
        Set<Expr> readFirst = new HashSet<>(nodes);
        ExprTraversal.nodes(assignments.stream()
                        .map(KernelBuilder.Assignment::value)
                        .toList())
                .stream()
                .filter(node -> node.op().arity() > 0 && needed.contains(node))
                .forEach(nodes::add);
        Map<Expr, Integer> ready = new HashMap<>();
        Map<Expr, Integer> lastRead = new HashMap<>();
        for (int i = 0; i < nodes.size(); i++) {
            ready.put(nodes.get(i), i + 1);
            for (Expr arg : nodes.get(i).args()) {
                lastRead.put(arg, i + 1);
            }
        }
        Map<Integer, List<Task>> storesAfter = new HashMap<>();
        for (KernelBuilder.Assignment assignment : stores) {
            int position = Math.max(
                    readFirst.size(),
                    Math.max(ready.getOrDefault(assignment.value(), 0), lastRead.getOrDefault(assignment.target(), 0)));
            storesAfter
                    .computeIfAbsent(position, p -> new ArrayList<>())
                    .add(new Task(assignment.value(), assignment.target(), assignment.action()));
        }
        List<Task> tasks = new ArrayList<>(storesAfter.getOrDefault(0, List.of()));
        for (int i = 0; i < nodes.size(); i++) {
            tasks.add(new Task(nodes.get(i), null, Segment.Action.COMPUTE));
            tasks.addAll(storesAfter.getOrDefault(i + 1, List.of()));
        }
        return tasks;
    }

    private static boolean isCall(Task task) {
        return task.target() == null && task.node().op().isLibraryCall();
    }

    /**
     * Splits the tasks into one group per segment. Library calls have no vector form, so vector code puts them in
     * separate scalar segments.
     */
    private static List<List<Task>> split(List<Task> tasks, boolean vectors) {
        int maxSize = vectors ? MAX_VECTOR_SEGMENT_SIZE : MAX_SCALAR_SEGMENT_SIZE;
        List<List<Task>> groups = new ArrayList<>();
        List<Task> group = new ArrayList<>();
        Set<Expr> inLocals = new HashSet<>();
        int size = 0;
        for (Task task : tasks) {
            if (!group.isEmpty() && (size >= maxSize || (vectors && isCall(task) != isCall(group.get(0))))) {
                groups.add(group);
                group = new ArrayList<>();
                inLocals.clear();
                size = 0;
            }
            group.add(task);
            size += 1 + (int) task.inputs().stream().filter(inLocals::add).count();
            inLocals.add(task.node());
        }
        if (!group.isEmpty()) {
            groups.add(group);
        }
        return groups;
    }

    private List<Segment.Instruction> instructions(List<Task> tasks, Predicate<Expr> neededLater) {
        List<Segment.Instruction> code = new ArrayList<>();
        Set<Expr> inLocals = new LinkedHashSet<>();
        List<Expr> computed = new ArrayList<>();
        for (Task task : tasks) {
            for (Expr input : task.inputs()) {
                if (inLocals.add(input)) {
                    code.add(
                            input.op() == Op.CONSTANT || input.op() == Op.LONG_CONSTANT
                                    ? new Segment.Instruction(Segment.Action.COMPUTE, input, null)
                                    : new Segment.Instruction(
                                            Segment.Action.LOAD,
                                            input,
                                            storedAt.containsKey(input) ? storedAt.get(input) : locationOf(input)));
                }
            }
            Expr node = task.node();
            Expr target = task.target();
            if (target != null) {
                code.add(new Segment.Instruction(task.action(), node, locationOf(target)));
                if (node.op().arity() > 0 && task.action() == Segment.Action.STORE) {
                    storedAt.putIfAbsent(node, locationOf(target));
                }
            } else {
                computed.add(node);
                if (inLocals.add(node)) {
                    code.add(new Segment.Instruction(Segment.Action.COMPUTE, node, null));
                }
            }
        }
        // A lane does all its loads before it spills, so a spill register that is freed here can be reused at once.
        for (Expr node : inLocals) {
            Segment.Location location = storedAt.get(node);
            if (location != null && location.isSpill() && !neededLater.test(node)) {
                freeSpillRegisters.push(location.index());
            }
        }
        for (Expr node : computed) {
            if (neededLater.test(node) && !storedAt.containsKey(node)) {
                Segment.Location spill = new Segment.Location(
                        node.op().type() == Op.Type.LONG ? Segment.Storage.SPILL_LONGS : Segment.Storage.SPILL_REALS,
                        0,
                        freeSpillRegisters.isEmpty() ? spillRegisterCount++ : freeSpillRegisters.pop());
                storedAt.put(node, spill);
                code.add(new Segment.Instruction(Segment.Action.STORE, node, spill));
            }
        }
        return code;
    }

    private static Segment.Location locationOf(Expr variable) {
        Segment.Storage storage = switch (variable.kind()) {
            case REGISTER -> variable.op() == Op.LONG_VARIABLE ? Segment.Storage.LONGS : Segment.Storage.REALS;
            case ARRAY_ELEMENT -> Segment.Storage.ARRAY;
            case UNIFORM -> Segment.Storage.UNIFORM;
            default ->
                throw new IllegalArgumentException("a kernel cannot access a variable of kind " + variable.kind());
        };
        return new Segment.Location(storage, variable.arrayIndex(), variable.index());
    }
}
