package dev.horde.simulation.model.space;

import java.util.BitSet;
import java.util.stream.IntStream;

/** A geometric shape that forms part of a region. It includes its boundary. */
public sealed interface Shape {
    boolean contains(double x, double y);

    /** Returns whether a straight path that starts outside the shape touches it. */
    boolean blocks(double x0, double y0, double x1, double y1);

    /** Returns the shape's bounding box. */
    Box boundingBox();

    record Box(double left, double bottom, double right, double top) implements Shape {
        @Override
        public boolean contains(double x, double y) {
            return x >= left && x <= right && y >= bottom && y <= top;
        }

        @Override
        public boolean blocks(double x0, double y0, double x1, double y1) {
            if (misses(x0, y0, x1, y1)) {
                return false;
            }
            // The path's line meets the box unless all four corners are on one side of it.
            double crossProduct = (x1 - x0) * ((bottom + top) / 2 - y0) - (y1 - y0) * ((left + right) / 2 - x0);
            return Math.abs(crossProduct)
                    <= (Math.abs(x1 - x0) * (top - bottom) + Math.abs(y1 - y0) * (right - left)) / 2;
        }

        @Override
        public Box boundingBox() {
            return this;
        }

        boolean misses(double x0, double y0, double x1, double y1) {
            return (x0 < left && x1 < left)
                    || (x0 > right && x1 > right)
                    || (y0 < bottom && y1 < bottom)
                    || (y0 > top && y1 > top);
        }

        Box union(Box other) {
            return new Box(
                    Math.min(left, other.left),
                    Math.min(bottom, other.bottom),
                    Math.max(right, other.right),
                    Math.max(top, other.top));
        }
    }

    record Circle(double centreX, double centreY, double radius) implements Shape {
        @Override
        public boolean contains(double x, double y) {
            return (x - centreX) * (x - centreX) + (y - centreY) * (y - centreY) <= radius * radius;
        }

        @Override
        public boolean blocks(double x0, double y0, double x1, double y1) {
            double dx = x1 - x0;
            double dy = y1 - y0;
            double nearest =
                    Math.max(0, Math.min(1, ((centreX - x0) * dx + (centreY - y0) * dy) / (dx * dx + dy * dy)));
            return contains(x0 + nearest * dx, y0 + nearest * dy);
        }

        @Override
        public Box boundingBox() {
            return new Box(centreX - radius, centreY - radius, centreX + radius, centreY + radius);
        }
    }

    /** A polygon, whose interior is defined by the even-odd rule. */
    final class Polygon implements Shape {
        private final double[] xs;
        private final double[] ys;
        private final Box boundingBox;

        Polygon(double[] xs, double[] ys) {
            this.xs = xs;
            this.ys = ys;
            boundingBox = IntStream.range(0, xs.length)
                    .mapToObj(i -> new Box(xs[i], ys[i], xs[i], ys[i]))
                    .reduce(Box::union)
                    .orElseThrow();
        }

        @Override
        public boolean contains(double x, double y) {
            if (!boundingBox.contains(x, y)) {
                return false;
            }
            boolean inside = false;
            for (int i = 0, j = xs.length - 1; i < xs.length; j = i++) {
                double side = side(xs[j], ys[j], xs[i], ys[i], x, y);
                if (side == 0 && (x - xs[i]) * (x - xs[j]) <= 0 && (y - ys[i]) * (y - ys[j]) <= 0) {
                    return true;
                }
                inside ^= (ys[i] > y) != (ys[j] > y) && (side > 0) == (ys[i] > ys[j]);
            }
            return inside;
        }

        @Override
        public boolean blocks(double x0, double y0, double x1, double y1) {
            if (boundingBox.misses(x0, y0, x1, y1)) {
                return false;
            }
            for (int i = 0, j = xs.length - 1; i < xs.length; j = i++) {
                if (side(x0, y0, x1, y1, xs[i], ys[i]) * side(x0, y0, x1, y1, xs[j], ys[j]) <= 0
                        && side(xs[j], ys[j], xs[i], ys[i], x0, y0) * side(xs[j], ys[j], xs[i], ys[i], x1, y1) < 0) {
                    return true;
                }
            }
            return contains(x1, y1);
        }

        @Override
        public Box boundingBox() {
            return boundingBox;
        }

        private static double side(double x0, double y0, double x1, double y1, double x, double y) {
            return (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
        }
    }

    /** A set of pixels from an image that is stretched over the area, with its top row at the largest y. */
    record Pixels(BitSet set, int columns, int rows, Box boundingBox) implements Shape {
        @Override
        public boolean contains(double x, double y) {
            return boundingBox.contains(x, y)
                    && set.get(Math.min(rows - 1, (int) ((1 - y / boundingBox.top) * rows)) * columns
                            + Math.min(columns - 1, (int) (x / boundingBox.right * columns)));
        }

        /** Samples the path at intervals of half a pixel. */
        @Override
        public boolean blocks(double x0, double y0, double x1, double y1) {
            int samples = 1
                    + (int) Math.min(
                            4.0 * (columns + rows),
                            2
                                    * (Math.abs(x1 - x0) * columns / boundingBox.right
                                            + Math.abs(y1 - y0) * rows / boundingBox.top));
            for (int i = 1; i < samples; i++) {
                if (contains(x0 + (x1 - x0) * i / samples, y0 + (y1 - y0) * i / samples)) {
                    return true;
                }
            }
            return contains(x1, y1);
        }
    }
}
