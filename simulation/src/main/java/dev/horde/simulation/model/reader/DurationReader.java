package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.NameResolver;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.random.Distribution;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads what follows {@code after} in a flow. */
final class DurationReader {
    private DurationReader() {}

    static Duration read(AstNode syntax, NameResolver resolver, DiagnosticCollector diagnostics) {
        Span span = resolver.spanOf(syntax);
        Duration duration = syntax instanceof AstNode.Call call
                ? random(call, resolver).orElseGet(() -> fixed(syntax, resolver))
                : fixed(syntax, resolver);
        if (!duration.arguments().stream().allMatch(argument -> argument.usesOnly(VariableKind.PARAMETER))) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    span,
                    "a duration can depend on parameters only",
                    "write a rate, with @, for what changes with time or with the state");
        }
        if (duration.distribution().equals(Optional.of(Distribution.NORMAL))) {
            diagnostics.note(
                    "a normal duration that is drawn below 0 counts as 0; gamma and lognormal have no such draws");
        }
        return duration;
    }

    private static Duration fixed(AstNode syntax, NameResolver resolver) {
        return new Duration(
                Duration.Kind.FIXED, Optional.empty(), List.of(resolver.resolve(syntax)), resolver.spanOf(syntax));
    }

    private static Optional<Duration> random(AstNode.Call call, NameResolver resolver) {
        Optional<Distribution> distribution = Stream.of(Distribution.values())
                .filter(known -> known.label().equals(call.name()))
                .findFirst();
        if (distribution.isPresent()) {
            resolver.requireArgumentCount(
                    call,
                    distribution.get().minArguments(),
                    distribution.get().maxArguments(),
                    distribution.get().usage());
        } else if (call.name().equals("erlang")) {
            resolver.requireArgumentCount(call, 2, 2, Duration.ERLANG_USAGE);
        } else {
            return Optional.empty();
        }
        return Optional.of(new Duration(
                distribution.isPresent() ? Duration.Kind.DRAWN : Duration.Kind.ERLANG,
                distribution,
                call.args().stream().map(resolver::resolve).toList(),
                resolver.spanOf(call)));
    }
}
