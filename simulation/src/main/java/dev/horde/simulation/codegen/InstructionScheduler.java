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
    private static final int PLAIN_PIECE = 240;
    private static final int VECTOR_PIECE = 64;

    /** Computes a node or, if the task has a target register, stores the node there. */
    private record Task(Expr node, @Nullable Expr row, Segment.Action action) {
        List<Expr> inputs() {
            return row != null || node.op().arity() == 0 ? List.of(node) : node.args();
        }
    }

    private final List<Segment> pieces = new ArrayList<>();
    private final Map<Expr, Segment.Cell> homes = new HashMap<>();
    private final Deque<Integer> freeSpares = new ArrayDeque<>();
    private int spareRows;

    InstructionScheduler(List<KernelBuilder.Step> steps, boolean vectors) {
        List<List<Task>> groups = cut(order(steps), vectors);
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
            pieces.add(new Segment(
                    vectors && !isCall(tasks.get(0)),
                    instructions(tasks, node -> lastGroup.getOrDefault(node, -1) > group)));
        }
    }

    List<Segment> pieces() {
        return pieces;
    }

    Stream<Segment.Cell> cells() {
        return pieces.stream()
                .flatMap(segment -> segment.instructions().stream())
                .flatMap(instruction -> Stream.ofNullable(instruction.cell()));
    }

    int spareRows() {
        return spareRows;
    }

    /** Schedules each store as soon as its value is ready and the register's old value is no longer needed. */
    private static List<Task> order(List<KernelBuilder.Step> steps) {
        List<KernelBuilder.Step> stores = steps.stream()
                .filter(step -> step.row() != null && step.row() != step.value())
                .toList();
        Set<Expr> needed = new HashSet<>(ExprTraversal.nodes(
                stores.stream().map(KernelBuilder.Step::value).toList()));
        Set<Expr> targets = stores.stream().map(KernelBuilder.Step::row).collect(Collectors.toSet());
        List<Expr> nodes = new ArrayList<>();
        // A register that is both copied and overwritten is read first, so that two registers can be swapped.
        stores.stream()
                .map(KernelBuilder.Step::value)
                .filter(targets::contains)
                .distinct()
                .forEach(nodes::add);
        Set<Expr> readFirst = new HashSet<>(nodes);
        ExprTraversal.nodes(steps.stream().map(KernelBuilder.Step::value).toList()).stream()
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
        for (KernelBuilder.Step step : stores) {
            int position = Math.max(
                    readFirst.size(),
                    Math.max(ready.getOrDefault(step.value(), 0), lastRead.getOrDefault(step.row(), 0)));
            storesAfter
                    .computeIfAbsent(position, p -> new ArrayList<>())
                    .add(new Task(step.value(), step.row(), step.action()));
        }
        List<Task> tasks = new ArrayList<>(storesAfter.getOrDefault(0, List.of()));
        for (int i = 0; i < nodes.size(); i++) {
            tasks.add(new Task(nodes.get(i), null, Segment.Action.COMPUTE));
            tasks.addAll(storesAfter.getOrDefault(i + 1, List.of()));
        }
        return tasks;
    }

    private static boolean isCall(Task task) {
        return task.row() == null && task.node().op().isLibraryCall();
    }

    /**
     * Splits the tasks into one group per segment. Library calls have no vector form, so vector code puts them in
     * separate scalar segments.
     */
    private static List<List<Task>> cut(List<Task> tasks, boolean vectors) {
        int most = vectors ? VECTOR_PIECE : PLAIN_PIECE;
        List<List<Task>> groups = new ArrayList<>();
        List<Task> group = new ArrayList<>();
        Set<Expr> held = new HashSet<>();
        int size = 0;
        for (Task task : tasks) {
            if (!group.isEmpty() && (size >= most || (vectors && isCall(task) != isCall(group.get(0))))) {
                groups.add(group);
                group = new ArrayList<>();
                held.clear();
                size = 0;
            }
            group.add(task);
            size += 1 + (int) task.inputs().stream().filter(held::add).count();
            held.add(task.node());
        }
        if (!group.isEmpty()) {
            groups.add(group);
        }
        return groups;
    }

    private List<Segment.Instruction> instructions(List<Task> tasks, Predicate<Expr> neededLater) {
        List<Segment.Instruction> code = new ArrayList<>();
        Set<Expr> held = new LinkedHashSet<>();
        List<Expr> made = new ArrayList<>();
        for (Task task : tasks) {
            for (Expr input : task.inputs()) {
                if (held.add(input)) {
                    code.add(
                            input.op() == Op.CONSTANT || input.op() == Op.WORD
                                    ? new Segment.Instruction(Segment.Action.COMPUTE, input, null)
                                    : new Segment.Instruction(
                                            Segment.Action.LOAD,
                                            input,
                                            homes.containsKey(input) ? homes.get(input) : cell(input)));
                }
            }
            Expr node = task.node();
            Expr row = task.row();
            if (row != null) {
                code.add(new Segment.Instruction(task.action(), node, cell(row)));
                if (node.op().arity() > 0 && task.action() == Segment.Action.STORE) {
                    homes.putIfAbsent(node, cell(row));
                }
            } else {
                made.add(node);
                if (held.add(node)) {
                    code.add(new Segment.Instruction(Segment.Action.COMPUTE, node, null));
                }
            }
        }
        // A lane does all its loads before it spills, so a spill register that is freed here can be reused at once.
        for (Expr node : held) {
            Segment.Cell home = homes.get(node);
            if (home != null && home.spare() && !neededLater.test(node)) {
                freeSpares.push(home.row());
            }
        }
        for (Expr node : made) {
            if (neededLater.test(node) && !homes.containsKey(node)) {
                Segment.Cell spare = new Segment.Cell(
                        node.op().type() == Op.Type.WORD ? Segment.Store.SPARE_WORDS : Segment.Store.SPARE_REALS,
                        0,
                        freeSpares.isEmpty() ? spareRows++ : freeSpares.pop());
                homes.put(node, spare);
                code.add(new Segment.Instruction(Segment.Action.STORE, node, spare));
            }
        }
        return code;
    }

    private static Segment.Cell cell(Expr variable) {
        Segment.Store store = switch (variable.kind()) {
            case ROW -> variable.op() == Op.WORD_VARIABLE ? Segment.Store.WORDS : Segment.Store.REALS;
            case BANK -> Segment.Store.BANK;
            case UNIFORM -> Segment.Store.UNIFORM;
            default ->
                throw new IllegalArgumentException("a kernel cannot access a variable of kind " + variable.kind());
        };
        return new Segment.Cell(store, variable.bank(), variable.index());
    }
}
