package dev.horde.simulation.model;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.language.Symbol;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * What is read out of each member: outputs at the output times, and metrics over the tracks that follow its trajectory.
 *
 * @param rates the flows that these use by name
 */
public record OutputSpec(List<NamedExpr> outputs, List<Track> tracks, List<NamedExpr> metrics, List<Flow> rates) {
    /** A number that follows one expression along the whole trajectory. Metrics refer to tracks by position. */
    public record Track(Type type, Expr of) {}

    public enum Type {
        PEAK,
        PEAK_TIME,
        FINAL,
        INTEGRAL,
        /** Infinite if the condition never holds. */
        FIRST_TIME
    }

    public OutputSpec map(UnaryOperator<Expr> change) {
        UnaryOperator<NamedExpr> named = n -> new NamedExpr(n.name(), change.apply(n.expr()));
        return new OutputSpec(
                outputs.stream().map(named).toList(),
                tracks.stream()
                        .map(track -> new Track(track.type, change.apply(track.of)))
                        .toList(),
                metrics.stream().map(named).toList(),
                rates);
    }

    /** The distinct expressions that tracks of these types follow. */
    public List<Expr> followed(Type... types) {
        return tracks.stream()
                .filter(track -> List.of(types).contains(track.type))
                .map(Track::of)
                .distinct()
                .toList();
    }

    public static List<NamedExpr> named(Symbol symbol) {
        return IntStream.range(0, symbol.names().size())
                .mapToObj(i ->
                        new NamedExpr(symbol.names().get(i), symbol.values().apply(i)))
                .toList();
    }
}
