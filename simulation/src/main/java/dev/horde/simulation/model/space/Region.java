package dev.horde.simulation.model.space;

import java.util.List;

/** A named region of the area, which is the union of its shapes. */
public record Region(String name, List<Shape> shapes) {
    public boolean contains(double x, double y) {
        for (int i = 0; i < shapes.size(); i++) {
            if (shapes.get(i).contains(x, y)) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether a straight path that starts outside the region touches it. */
    public boolean blocks(double x0, double y0, double x1, double y1) {
        for (int i = 0; i < shapes.size(); i++) {
            if (shapes.get(i).blocks(x0, y0, x1, y1)) {
                return true;
            }
        }
        return false;
    }

    public Shape.Box boundingBox() {
        return shapes.stream().map(Shape::boundingBox).reduce(Shape.Box::union).orElseThrow();
    }
}
