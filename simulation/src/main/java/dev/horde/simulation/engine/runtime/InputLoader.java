package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.math.PiecewiseCubic;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.InputParameters;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.ParameterFunction;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Loads the polynomial of each input into a member's {@link InputParameters} as it passes the knots. It is for one
 * thread.
 */
final class InputLoader {
    /**
     * Where the inputs that kernels read are in the registers. All threads share it.
     *
     * @param offsets for each block of parameters, the register of each element in the family's list
     * @param drives whether the state depends on the input. One that is only reported need not end a step
     */
    record Target(Input input, int[][] offsets, boolean drives) {
        /** Call this after every kernel has asked for its parameters. */
        static List<Target> of(StateLayout stateLayout) {
            Model model = stateLayout.experiment().model();
            InputParameters parameters = new InputParameters(model);
            BitSet read = new BitSet();
            IntStream.of(stateLayout.constants().parametersInUse()).forEach(read::set);
            BitSet driving =
                    model.inputs().isEmpty() ? read : ExprTraversal.variables(VariableKind.INPUT, model.dynamics());
            List<Target> targets = new ArrayList<>();
            for (int i = 0; i < model.inputs().size(); i++) {
                Input input = model.inputs().get(i);
                int size = input.family().size();
                if (!read.get(parameters.index(i, 0), parameters.index(i, 0) + size)
                        .isEmpty()) {
                    int[] listed = model.keepsArrays()
                            ? input.family().listPositions()
                            : IntStream.range(0, size).toArray();
                    int[][] offsets = new int[InputParameters.blocks(input)][size];
                    for (int block = 0; block < offsets.length; block++) {
                        for (int stored = 0; stored < size; stored++) {
                            offsets[block][listed[stored]] = stateLayout
                                    .layout()
                                    .offsetOf(stateLayout.constants().register(parameters.index(i, block) + stored));
                        }
                    }
                    targets.add(new Target(
                            input,
                            offsets,
                            !driving.get(input.first(), input.first() + size).isEmpty()));
                }
            }
            return targets;
        }
    }

    /** One input in one lane. For each element it has the position, the end and the next corner of the loaded piece. */
    private static final class Cursor {
        final int[] positions;
        final double[] ends;
        final double[] corners;
        PiecewiseCubic[] curves = {};
        double nextKnot;
        double nextCorner;

        Cursor(int elements) {
            positions = new int[elements];
            ends = new double[elements];
            corners = new double[elements];
        }
    }

    /** The pieces of one input that were found last. Lanes that pass a knot together search for them only once. */
    private static final class FoundPieces {
        private final PiecewiseCubic.Piece[] pieces;
        private final double[] times;
        private PiecewiseCubic[] curves = {};

        FoundPieces(int elements) {
            pieces = Stream.generate(PiecewiseCubic.Piece::new).limit(elements).toArray(PiecewiseCubic.Piece[]::new);
            times = new double[elements];
        }

        void use(PiecewiseCubic[] wanted) {
            if (wanted != curves) {
                curves = wanted;
                Arrays.fill(times, Double.NaN);
            }
        }

        PiecewiseCubic.Piece find(int element, double time, double reached, int lastPosition) {
            PiecewiseCubic.Piece piece = pieces[element];
            if (times[element] != time) {
                times[element] = time;
                piece.index = lastPosition;
                curves[element].find(time, reached, piece);
            }
            return piece;
        }
    }

    private final List<Target> targets;
    private final TimeGrid times;
    private final double[] v;
    private final List<ParameterFunction<PiecewiseCubic[]>> curves = new ArrayList<>();
    private final List<FoundPieces> found = new ArrayList<>();
    private final Cursor[][] cursors;

    InputLoader(List<Target> targets, TimeGrid times, double[] registers, int lanes) {
        this.targets = targets;
        this.times = times;
        v = registers;
        cursors = new Cursor[lanes][targets.size()];
        for (Target target : targets) {
            for (Cursor[] ofLane : cursors) {
                ofLane[curves.size()] = new Cursor(target.input.family().size());
            }
            found.add(new FoundPieces(target.input.family().size()));
            curves.add(new ParameterFunction<>(
                    target.input.expressions(),
                    parameters -> IntStream.range(0, target.input.family().size())
                            .mapToObj(element -> target.input.curve(element, parameters, times))
                            .toArray(PiecewiseCubic[]::new)));
        }
    }

    boolean isEmpty() {
        return targets.isEmpty();
    }

    /** Begins a member, and loads what holds at a time. Throws if its parameters make an input invalid. */
    void start(int lane, double[] parameters, double time) {
        for (int i = 0; i < targets.size(); i++) {
            Cursor cursor = cursors[lane][i];
            cursor.curves = curves.get(i).at(parameters);
            cursor.nextKnot = Double.NEGATIVE_INFINITY;
            Arrays.fill(cursor.ends, Double.NEGATIVE_INFINITY);
        }
        advance(lane, time);
    }

    /** Loads the pieces that hold from this time on. */
    void advance(int lane, double time) {
        double reached = times.plusRoundOff(time);
        for (int i = 0; i < targets.size(); i++) {
            Cursor cursor = cursors[lane][i];
            if (cursor.nextKnot <= reached) {
                load(cursor, found.get(i), targets.get(i).offsets, lane, time, reached);
            }
        }
    }

    private void load(Cursor cursor, FoundPieces pieces, int[][] offsets, int lane, double time, double reached) {
        pieces.use(cursor.curves);
        double nextKnot = Double.POSITIVE_INFINITY;
        double nextCorner = Double.POSITIVE_INFINITY;
        for (int element = 0; element < cursor.ends.length; element++) {
            if (cursor.ends[element] <= reached) {
                PiecewiseCubic.Piece piece = pieces.find(element, time, reached, cursor.positions[element]);
                cursor.positions[element] = piece.index;
                cursor.ends[element] = piece.end;
                cursor.corners[element] = piece.nextCorner;
                for (int block = 0; block < offsets.length; block++) {
                    v[offsets[block][element] + lane] =
                            block > 0 && block == offsets.length - 1 ? piece.origin : piece.coefficients[block];
                }
            }
            // No time is NaN, and Math.min would make each element wait for several instructions on the one before.
            if (cursor.ends[element] < nextKnot) {
                nextKnot = cursor.ends[element];
            }
            if (cursor.corners[element] < nextCorner) {
                nextCorner = cursor.corners[element];
            }
        }
        cursor.nextKnot = nextKnot;
        cursor.nextCorner = nextCorner;
    }

    /** The time at which the first of the loaded pieces ends. */
    double nextKnot(int lane) {
        double next = Double.POSITIVE_INFINITY;
        for (Cursor cursor : cursors[lane]) {
            next = Math.min(next, cursor.nextKnot);
        }
        return next;
    }

    /** The next jump or corner of an input that the state depends on. */
    double nextCorner(int lane) {
        double next = Double.POSITIVE_INFINITY;
        for (int i = 0; i < targets.size(); i++) {
            next = targets.get(i).drives ? Math.min(next, cursors[lane][i].nextCorner) : next;
        }
        return next;
    }
}
