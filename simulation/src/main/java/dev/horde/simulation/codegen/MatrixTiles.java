package dev.horde.simulation.codegen;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The tiles of one kernel. Products of the same shape share their code, so the JIT compiler optimises it once. */
final class MatrixTiles {
    private record Key(MatrixTile.Shape shape, KernelCode.Form form) {}

    private final Map<Key, MatrixTile> tiles = new ConcurrentHashMap<>();

    MatrixTile of(MatrixTile.Shape shape, KernelCode.Form form) {
        return tiles.computeIfAbsent(new Key(shape, form), unused -> MatrixTileWriter.define(shape, form));
    }
}
