package dev.horde.simulation.model.space;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.StratumLevel;
import dev.horde.simulation.language.Symbol;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Reads the {@code space} section in two passes. The regions are read before the model, because its rates may refer to
 * them. The placements are read after the model.
 */
public final class SpatialDomainReader {
    private static final List<String> SHAPES = List.of("rectangle", "circle", "polygon", "pixels");

    private final MappingNode section;
    private final DiagnosticCollector diagnostics;
    private final SpatialDomain area;

    public SpatialDomainReader(MappingNode section, DiagnosticCollector diagnostics) {
        this.section = section.requireKnownKeys("space", List.of("size", "walls", "regions", "place"));
        this.diagnostics = diagnostics;
        Node size = section.require("size", "[100, 100]");
        if (size.items().isEmpty() || size.items().size() > 2) {
            throw size.unexpected("[length] or [width, height]");
        }
        List<Double> sides = size.items().stream()
                .map(side ->
                        NumberReader.satisfying(side, "a side", "from 1e-100 to 1e100", v -> v >= 1e-100 && v <= 1e100))
                .toList();

        SpatialDomain.Walls walls = section.find("walls")
                .map(n -> n.scalar("a kind of walls").oneOf("a kind of walls", SpatialDomain.Walls.values()))
                .orElse(SpatialDomain.Walls.CLOSED);
        List<Region> regions = new ArrayList<>();
        area = new SpatialDomain(
                sides.get(0), sides.size() > 1 ? sides.get(1) : 0, walls, regions, Map.of(), size.span());
        for (MappingNode.Entry entry : section.section("regions").entries()) {
            regions.add(diagnostics.attempt(
                    () -> region(entry), new Region(entry.name(), List.of(new Shape.Box(0, 0, 0, 0)))));
        }
    }

    public List<String> positionNames() {
        return area.positionNames();
    }

    public SpatialDomain finish(Scope names) {
        for (MappingNode.Entry region : section.section("regions").entries()) {
            if (names.declares(region.name()) || List.of("x", "y").contains(region.name())) {
                diagnostics.add(
                        ErrorCode.NAME_CLASH,
                        region.key().span(),
                        "'" + region.name() + "' has another meaning in the model",
                        "give the region another name");
            }
        }
        Map<Integer, InitialPlacement> placements = new TreeMap<>();
        for (MappingNode.Entry entry : section.section("place").entries()) {
            diagnostics.attempt(() -> names.select(entry.key(), entry.key(), Symbol.Role.COMPARTMENT)
                    .forEach((compartment, element) ->
                            placements.put(compartment, placement(entry.value(), names, element.bindings()))));
        }
        return new SpatialDomain(
                area.width(), area.height(), area.walls(), List.copyOf(area.regions()), placements, area.span());
    }

    private Region region(MappingNode.Entry entry) {
        IndexedName.requireName(entry.key(), entry.name());
        if (entry.value().items().isEmpty()) {
            throw entry.value().unexpected("a shape, or a list of them");
        }
        return new Region(
                entry.name(),
                entry.value().items().stream()
                        .map(item -> shape(item.mapping("a shape such as {circle: [5, 5], radius: 2}")))
                        .toList());
    }

    private Shape shape(MappingNode shape) {
        shape.requireKnownKeys("a shape", List.of("rectangle", "circle", "radius", "polygon", "map", "pixels", "runs"));
        String kind = SHAPES.stream()
                .filter(shape::has)
                .findFirst()
                .orElseThrow(() -> shape.invalid("this is not a shape", "use rectangle, circle, polygon or map"));
        Node given = shape.require(kind, "");
        if (kind.equals("circle")) {
            double[] centre = point(shape.requireKnownKeys("a circle", List.of("circle", "radius"))
                    .require(kind, ""));
            return new Shape.Circle(
                    centre[0], centre[1], NumberReader.positive(shape.require("radius", "1"), "the radius"));
        }
        if (area.dimensions() == 1 && !kind.equals("rectangle")) {
            throw given.invalid("this shape needs a two-dimensional space", "use {rectangle: [from, to]}");
        }
        if (kind.equals("pixels")) {
            return RasterMask.toShape(shape, area.width(), area.height());
        }
        shape.requireKnownKeys("a " + kind, List.of(kind));
        boolean box = kind.equals("rectangle");
        if (box ? given.items().size() != 2 : given.items().size() < 3) {
            throw given.unexpected(box ? "two opposite corners, as in [[0, 0], [10, 5]]" : "three corners or more");
        }
        List<double[]> corners = given.items().stream().map(this::point).toList();
        Shape polygon = new Shape.Polygon(
                corners.stream().mapToDouble(p -> p[0]).toArray(),
                corners.stream().mapToDouble(p -> p[1]).toArray());
        return box ? polygon.boundingBox() : polygon;
    }

    private double[] point(Node node) {
        return Arrays.copyOf(
                coordinates(node).stream()
                        .mapToDouble(item -> NumberReader.finite(item, "a coordinate"))
                        .toArray(),
                2);
    }

    private List<Node> coordinates(Node node) {
        if (node.items().size() != area.dimensions()) {
            throw node.unexpected(area.dimensions() == 1 ? "a point [x]" : "a point [x, y]");
        }
        return node.items();
    }

    private InitialPlacement placement(Node node, Scope names, Map<String, StratumLevel> bound) {
        if (node instanceof MappingNode single && single.has("profile")) {
            Node profile =
                    single.requireKnownKeys("a profile", List.of("profile")).require("profile", "");
            return new InitialPlacement(
                    List.of(),
                    Optional.of(names.resolve(
                            profile,
                            bound,
                            "parameters, x, y and regions",
                            VariableKind.PARAMETER,
                            VariableKind.SPATIAL)),
                    profile.span());
        }
        if (node.items().isEmpty()) {
            return InitialPlacement.uniform(node.span());
        }
        Function<Node, Expr> number = value -> names.resolve(value, bound, "parameters", VariableKind.PARAMETER);
        return new InitialPlacement(
                node.items().stream()
                        .map(item -> spot(item.mapping("a place such as {gaussian: [5, 5], sd: 1}"), number))
                        .toList(),
                Optional.empty(),
                node.span());
    }

    private InitialPlacement.Spot spot(MappingNode spot, Function<Node, Expr> number) {
        spot.requireKnownKeys(
                "a place",
                spot.has("at")
                        ? List.of("at", "share")
                        : List.of("gaussian", "sd", "clamp", "at", "region", "outside", "share", "profile"));
        if (spot.has("profile")) {
            throw spot.invalid("a profile cannot be one of several places", "add the others to its expression");
        }
        List<Expr> gaussian = List.of();
        if (spot.has("at") || spot.has("gaussian") || spot.has("sd")) {
            List<Expr> centre =
                    coordinates(spot.find("at").orElseGet(() -> spot.require("gaussian", "[5, 5]"))).stream()
                            .map(number)
                            .toList();
            gaussian = List.of(
                    centre.get(0),
                    centre.size() > 1 ? centre.get(1) : Expr.ZERO,
                    spot.has("at") ? Expr.ZERO : number.apply(spot.require("sd", "1")));
        }
        boolean clamped = spot.find("clamp")
                .map(node -> node.scalar("true or false").asBoolean())
                .orElse(false);
        if (clamped && (gaussian.isEmpty() || spot.has("region") || spot.has("outside"))) {
            throw spot.require("clamp", "")
                    .invalid(
                            "'clamp' is for a Gaussian that no region truncates",
                            "write {gaussian: ..., sd: ..., clamp: true}, without 'region' and 'outside'");
        }
        return new InitialPlacement.Spot(
                gaussian,
                clamped,
                spot.find("region").map(area::region),
                spot.find("outside").map(area::region),
                spot.find("share").map(number).orElse(Expr.ONE),
                spot.span());
    }
}
