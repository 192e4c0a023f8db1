package dev.horde.client.internal;

import dev.horde.schemas.avro.Block;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** Packs blocks into records of limited size. A block that does not fit is split, and continues in the next record. */
final class BlockPacker {
    private static final int LONGEST_NAME = 1000;

    private final int room;
    private final List<List<Block>> parts = new ArrayList<>(List.of(new ArrayList<>()));
    private int used;

    BlockPacker(int room) {
        this.room = room;
    }

    static String name(String name) {
        return name.substring(0, Math.min(LONGEST_NAME, name.length()));
    }

    /**
     * Adds a block of {@code cells} values, each of which consists of {@code numbers} numbers. {@code stretch} creates
     * the part of the block that has a given offset and length.
     */
    void add(int cells, int numbers, String names, BiFunction<Integer, Integer, Block> stretch) {
        int cellBytes = Integer.BYTES + 1 + Double.BYTES * numbers;
        int overhead = 64 + 3 * Math.min(2 * LONGEST_NAME, names.length()) + 4 * numbers;
        for (int offset = 0; offset < cells; ) {
            if (used + overhead + cellBytes > room) {
                parts.add(new ArrayList<>());
                used = 0;
            }
            int length = Math.min(cells - offset, (room - used - overhead) / cellBytes);
            parts.get(parts.size() - 1).add(stretch.apply(offset, length));
            used += overhead + length * cellBytes;
            offset += length;
        }
    }

    List<List<Block>> parts() {
        return parts;
    }
}
