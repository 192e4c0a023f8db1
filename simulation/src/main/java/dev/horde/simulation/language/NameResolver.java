package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.ArrayConstants;
import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.SparseSupport;
import dev.horde.simulation.expression.Subscript;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.ScalarNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Name resolution: converts the syntax tree of one text into an {@link Expr}, for one binding of its index variables.
 */
public final class NameResolver {
    private static final Pattern SHIFTED = Pattern.compile("(.+?)\\s*([-+])\\s*(\\d{1,6})");
    private static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");
    private static final Map<String, String> ALLOWED_SECTIONS = Map.of(
            "cumulative",
            "outputs and metrics",
            "incidence",
            "outputs, metrics and observations",
            "probe",
            "outputs and metrics",
            "peak",
            "metrics",
            "peak_time",
            "metrics",
            "final",
            "metrics",
            "integral",
            "metrics",
            "first_time",
            "metrics");

    private final Scope scope;
    private final ScalarNode text;
    private final Map<String, StratumLevel> bindings;

    public NameResolver(Scope scope, ScalarNode text, Map<String, StratumLevel> bindings) {
        this.scope = scope;
        this.text = text;
        this.bindings = bindings;
    }

    public Span spanOf(AstNode syntax) {
        return text.spanOf(syntax.from(), syntax.to());
    }

    public Expr resolve(AstNode syntax) {
        return scope.nested(text.span(), () -> {
            if (syntax instanceof AstNode.Literal literal) {
                return Expr.of(literal.value());
            } else if (syntax instanceof AstNode.Reference reference) {
                return scope.diagnostics().attempt(() -> reference(reference, bindings.isEmpty()), Expr.ONE);
            } else if (syntax instanceof AstNode.Call call) {
                return SparseSupport.restrict(call(call));
            } else if (syntax instanceof AstNode.Summation sum) {
                return summation(sum);
            } else if (syntax instanceof AstNode.Prefix prefix) {
                Expr operand = resolve(prefix.operand());
                return prefix.operator().equals("not")
                        ? operand.not()
                        : prefix.operator().equals("-") ? Expr.ZERO.minus(operand) : operand;
            }
            return SparseSupport.restrict(chain((AstNode.Chain) syntax));
        });
    }

    /** Whether the text stands in an entry with an index, or in a sum. */
    public boolean isForOneGroup() {
        return !bindings.isEmpty();
    }

    /** The name of the function that is called, with its place in the text. */
    public ScalarNode nameOf(AstNode.Call call) {
        return new ScalarNode(
                call.name(), text.spanOf(call.from(), call.from() + call.name().length()));
    }

    /** Returns the argument of a call that must have exactly one. */
    public AstNode argument(AstNode.Call call, String usage) {
        requireArgumentCount(call, 1, 1, usage);
        return call.args().get(0);
    }

    public void requireArgumentCount(AstNode.Call call, int min, int max, String usage) {
        int count = call.args().size();
        if (count < min || count > max) {
            throw new InvalidInputException(
                    ErrorCode.SYNTAX,
                    spanOf(call),
                    call.name() + " cannot take " + NumberText.counted(count, "argument"),
                    "write " + usage + (count > max ? ", and any decimals with a point" : ""));
        }
    }

    /**
     * Returns the place in its family of the element that a reference with fixed indices names. It is empty if a
     * shifted index such as {@code age + 1} is out of range, or a sparse table has no such row.
     */
    public OptionalInt offset(Symbol symbol, AstNode.Reference reference) {
        List<Integer> positions = new ArrayList<>();
        subscripts(symbol, reference)
                .forEach((dimension, subscript) ->
                        positions.add(subscript.offset() < dimension.size() ? subscript.offset() : -1));
        int offset = symbol.family().indexOf(positions);
        return offset < 0 ? OptionalInt.empty() : OptionalInt.of(offset);
    }

    /** Returns the subscript that a reference gives to each of a symbol's dimensions, in the order of its indices. */
    public Map<Dimension, Subscript> subscripts(Symbol symbol, AstNode.Reference reference) {
        Family family = symbol.family();
        if (reference.indices().size() != family.strata().size()) {
            throw IndexedName.wrongIndices(reference.name(), family.strata(), spanOf(reference));
        }
        Map<Dimension, Subscript> subscripts = new LinkedHashMap<>();
        for (int i = 0; i < family.strata().size(); i++) {
            subscripts.put(
                    family.dimensions().get(i),
                    subscript(family.strata().get(i), reference.indices().get(i), reference));
        }
        return subscripts;
    }

    private Subscript subscript(Stratum stratum, String index, AstNode.Reference reference) {
        Matcher shifted = SHIFTED.matcher(index);
        boolean shifts = shifted.matches() && bindings.containsKey(shifted.group(1));
        StratumLevel group = bindings.get(shifts ? shifted.group(1) : index);
        if (group == null) {
            int position = stratum.groups().indexOf(index);
            if (position < 0 && scope.strata().containsKey(index)) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        spanOf(reference),
                        "'" + index + "' does not say which group is meant here",
                        "name one group, or write sum(a in " + index
                                + ", ...); outside 'at' and 'when', you can also add [" + index
                                + "] to this entry's name");
            }
            return Subscript.fixedAt(IndexedName.position(stratum, index, spanOf(reference)));
        }
        if (!group.stratum().name().equals(stratum.name())) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    spanOf(reference),
                    "'" + index + "' ranges over " + group.stratum().name() + ", but " + stratum.name()
                            + " is expected here",
                    "check the order of the indices");
        }
        return group.subscript().plus(shifts ? Integer.parseInt(shifted.group(2) + shifted.group(3)) : 0);
    }

    private Expr reference(AstNode.Reference reference, boolean allowsTotal) {
        String name = reference.name();
        Optional<Symbol> found = scope.find(name);
        if (found.isEmpty()) {
            return builtIn(reference);
        }
        Symbol symbol = found.get();
        if (reference.indices().isEmpty() && !symbol.indexedName().indices().isEmpty()) {
            // In an expression for one group, or for a parameter, a name without indices is more likely a forgotten
            // index than a total.
            if (!allowsTotal || symbol.role() == Symbol.Role.PARAMETER) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        spanOf(reference),
                        "'" + name + "' has a value for each group",
                        "add an index, as in " + symbol.family().firstName() + ", or write sum(" + name
                                + ") for the total");
            }
            return total(symbol);
        }
        if (scope.keepsArrays()) {
            Map<Dimension, Subscript> subscripts = subscripts(symbol, reference);
            if (symbol.role() != Symbol.Role.PARAMETER
                    || !subscripts.values().stream().allMatch(Subscript::isFixed)) {
                boolean beyondEnd = subscripts.entrySet().stream()
                        .anyMatch(entry -> entry.getValue().isFixed()
                                && (entry.getValue().offset() < 0
                                        || entry.getValue().offset()
                                                >= entry.getKey().size()));
                return beyondEnd ? Expr.ZERO : symbol.array().get().at(subscripts);
            }
        }
        OptionalInt offset = offset(symbol, reference);
        return offset.isPresent() ? symbol.values().apply(offset.getAsInt()) : Expr.ZERO;
    }

    private Expr total(Symbol symbol) {
        if (scope.keepsArrays()) {
            return symbol.array().get().sumOver(symbol.family().dimensions());
        }
        scope.countOperations(symbol.family().size(), text.span());
        return Expr.sum(IntStream.range(0, symbol.family().size())
                .mapToObj(symbol.values())
                .toList());
    }

    private Expr builtIn(AstNode.Reference reference) {
        String name = reference.name();
        StratumLevel group = bindings.get(name);
        Expr known = name.equals("t")
                ? Expr.TIME
                : group != null
                        ? group.subscript().position().plus(1)
                        : scope.spatialVariables().getOrDefault(name, Builtins.CONSTANTS.get(name));
        if (known != null && reference.indices().isEmpty()) {
            return known;
        }
        List<String> names = Stream.concat(
                        scope.symbols().map(symbol -> symbol.indexedName().name()),
                        Stream.concat(scope.spatialVariables().keySet().stream(), Stream.of("pi", "inf")))
                .toList();
        String hint = switch (name) {
            case "time" -> "write t for time";
            case "e" -> "write exp(x), or add 'e' to the parameters";
            default ->
                Builtins.FUNCTIONS.containsKey(name)
                        ? "write " + name + "(...)"
                        : NameSuggestions.didYouMean(name, names)
                                .orElse(
                                        names.size() > 2
                                                ? "add it to the parameters, or use one of: "
                                                        + NameSuggestions.list(names)
                                                : "write a number");
        };
        throw new InvalidInputException(
                ErrorCode.UNKNOWN_NAME, spanOf(reference), "'" + name + "' is not declared", hint);
    }

    private Expr call(AstNode.Call call) {
        String name = call.name();
        if (name.equals("sum")) {
            if (argument(call, "sum(X) or sum(b in age, expression)") instanceof AstNode.Reference whole
                    && whole.indices().isEmpty()) {
                return scope.find(whole.name()).map(this::total).orElseGet(() -> resolve(whole));
            }
            throw new InvalidInputException(
                    ErrorCode.SYNTAX,
                    spanOf(call),
                    "sum needs to know what to sum over",
                    "write sum(X) or sum(b in age, expression)");
        }
        Builtins.Builtin builtin = Builtins.FUNCTIONS.get(name);
        if (builtin == null) {
            Scope.ContextFunction function = scope.contextFunctions().get(name);
            if (function == null) {
                throw unknown(call);
            }
            return function.apply(call, this);
        }
        requireArgumentCount(call, builtin.minArguments(), builtin.maxArguments(), builtin.usage());
        List<Expr> args = new ArrayList<>();
        for (AstNode arg : call.args()) {
            args.add(resolve(arg));
        }
        if (name.equals("pulse")) {
            checkPulse(call, args);
        }
        return builtin.build().apply(args);
    }

    private void checkPulse(AstNode.Call call, List<Expr> args) {
        for (int i = 0; i < args.size(); i++) {
            Expr arg = args.get(i);
            if (!arg.usesOnly(VariableKind.PARAMETER)) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        spanOf(call.args().get(i)),
                        "a pulse's centre, sd and period can depend on parameters only",
                        "use a parameter, which an event may set");
            }
            if (i > 0
                    && arg.usesNoVariables()
                    && !DoubleStream.of(ArrayConstants.folding().apply(arg).values())
                            .allMatch(value -> value > 0)) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        spanOf(call.args().get(i)),
                        "a pulse's sd and period must be above 0",
                        "use an event for a change that takes no time");
            }
        }
    }

    private InvalidInputException unknown(AstNode.Call call) {
        String name = call.name();
        if (ALLOWED_SECTIONS.containsKey(name)) {
            return new InvalidInputException(
                    ErrorCode.MISPLACED,
                    spanOf(call),
                    name + "(...) can be used only in " + ALLOWED_SECTIONS.get(name),
                    "move it there");
        }
        if (scope.declares(name)) {
            return new InvalidInputException(
                    ErrorCode.SYNTAX,
                    spanOf(call),
                    "'" + name + "' is not a function",
                    "write " + name + " * (...) to multiply");
        }
        List<String> known = Stream.concat(
                        scope.contextFunctions().keySet().stream(), Builtins.FUNCTIONS.keySet().stream())
                .toList();
        return new InvalidInputException(
                ErrorCode.UNKNOWN_NAME,
                nameOf(call).span(),
                "there is no function '" + name + "'",
                NameSuggestions.suggest(name, known));
    }

    private Expr summation(AstNode.Summation sum) {
        Stratum stratum = scope.strata().get(sum.stratum());
        if (stratum == null) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    spanOf(sum),
                    "'" + sum.stratum() + "' is not one of the model's strata",
                    NameSuggestions.suggest(sum.stratum(), scope.strata().keySet()));
        }
        if (scope.keepsArrays()) {
            Dimension summed = new Dimension(stratum.name(), 0, stratum.size())
                    .besides(bindings.values().stream()
                            .flatMap(
                                    level -> Stream.ofNullable(level.subscript().dimension()))
                            .toList());
            Map<String, StratumLevel> inner = new HashMap<>(bindings);
            inner.put(sum.variable(), new StratumLevel(stratum, Subscript.along(summed)));
            return new NameResolver(scope, text, inner).resolve(sum.body()).sumOver(summed);
        }
        Expr total = Expr.ZERO;
        for (int position = 0; position < stratum.groups().size(); position++) {
            Map<String, StratumLevel> inner = new HashMap<>(bindings);
            inner.put(sum.variable(), new StratumLevel(stratum, position));
            total = total.plus(new NameResolver(scope, text, inner).resolve(sum.body()));
        }
        return total;
    }

    /**
     * Applies the operators from left to right, except that {@code a < b < c} means both comparisons, as in
     * mathematics.
     */
    private Expr chain(AstNode.Chain chain) {
        boolean compares = COMPARISONS.contains(chain.operators().get(0));
        Expr left = resolve(chain.operands().get(0));
        Expr all = Expr.ONE;
        for (int i = 0; i < chain.operators().size(); i++) {
            Expr right = resolve(chain.operands().get(i + 1));
            Expr joined = Builtins.infix(chain.operators().get(i), left, right);
            if (compares) {
                joined = compare(
                                chain.operands().get(i),
                                chain.operators().get(i),
                                chain.operands().get(i + 1))
                        .orElse(joined);
            }
            all = compares ? all.and(joined) : joined;
            left = compares ? right : joined;
        }
        return all;
    }

    /**
     * Checks a comparison of an index with a number. Returns the sparse form of one between two indices, if it has one.
     */
    private Optional<Expr> compare(AstNode left, String operator, AstNode right) {
        Optional<StratumLevel> first = index(left);
        Optional<StratumLevel> second = index(right);
        first.ifPresent(level -> warnIfMeantAsLabel(level.stratum(), right));
        second.ifPresent(level -> warnIfMeantAsLabel(level.stratum(), left));
        return operator.equals("==") && first.isPresent() && second.isPresent()
                ? first.get().subscript().diagonalWith(second.get().subscript())
                : Optional.empty();
    }

    private Optional<StratumLevel> index(AstNode syntax) {
        return syntax instanceof AstNode.Reference reference
                        && !scope.declares(reference.name())
                        && !reference.name().equals("t")
                ? Optional.ofNullable(bindings.get(reference.name()))
                : Optional.empty();
    }

    private void warnIfMeantAsLabel(Stratum stratum, AstNode syntax) {
        if (!(syntax instanceof AstNode.Literal number)) {
            return;
        }
        String written = text.text().substring(number.from(), number.to());
        int labelled = stratum.position(written);
        boolean isBeyondEnd = number.value() > stratum.size() + 1 && !(stratum.groups() instanceof CountedLabels);
        if (labelled < 0 ? isBeyondEnd : labelled + 1 != number.value()) {
            Span span = spanOf(number);
            scope.diagnostics()
                    .warn(span.source().name() + ":" + span.line() + ": " + written
                            + " is compared with a group's position in " + stratum.name()
                            + ", from 1 to " + stratum.size() + ", and not with its label."
                            + (labelled < 0
                                    ? ""
                                    : " The group " + written + " is at position " + (labelled + 1) + "."));
        }
    }
}
