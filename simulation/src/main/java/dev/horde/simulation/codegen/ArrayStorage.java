package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.util.HashMap;
import java.util.Map;

/** Assigns the places of an {@link ArrayKernel}'s constants and intermediate arrays. */
final class ArrayStorage {
    final MatrixTiles tiles = new MatrixTiles();

    private final Map<Expr, ArrayPlace> places = new HashMap<>();
    private final Map<ArrayPlace, double[]> constants = new HashMap<>();
    private int scratchLength = RegisterLayout.MARGIN;
    private int constantsLength = RegisterLayout.ALIGNED_START;

    /** Returns the place of a variable, a constant or an intermediate array. */
    ArrayPlace of(Expr node) {
        if (node.op() == Op.VARIABLE) {
            return new ArrayPlace(
                    node.is(VariableKind.REGISTER) ? ArrayPlace.REGISTERS : ArrayPlace.ARGUMENTS + node.arrayIndex(),
                    node.index());
        }
        return places.computeIfAbsent(
                node,
                n -> n.op().arity() == 0
                        ? constant(n.values())
                        : scratch(n.domain().length()));
    }

    ArrayPlace constant(double[] values) {
        ArrayPlace place = new ArrayPlace(ArrayPlace.CONSTANTS, constantsLength);
        constants.put(place, values);
        constantsLength += RegisterLayout.padded(values.length);
        return place;
    }

    ArrayPlace scratch(int length) {
        ArrayPlace place = new ArrayPlace(ArrayPlace.SCRATCH, scratchLength);
        scratchLength = Math.addExact(scratchLength, RegisterLayout.padded(length));
        return place;
    }

    int scratchLength() {
        return scratchLength + RegisterLayout.MARGIN;
    }

    double[] constants() {
        double[] all = new double[constantsLength];
        constants.forEach((place, values) -> System.arraycopy(values, 0, all, place.offset(), values.length));
        return all;
    }
}
