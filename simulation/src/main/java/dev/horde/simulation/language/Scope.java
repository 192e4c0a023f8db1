package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A symbol table: the names that expressions may use in one part of a file. An outer scope's names take precedence over
 * those that this scope adds.
 */
public final class Scope {
    /** A function that is available only in some scopes, such as {@code peak}. */
    public interface ContextFunction {
        Expr apply(AstNode.Call call, NameResolver resolver);
    }

    private static final int MAX_DEPTH = 600;

    private final @Nullable Scope outer;
    private final Map<String, Stratum> strata;
    private final boolean keepsArrays;
    private final DiagnosticCollector diagnostics;
    private final Map<String, Symbol> symbols = new LinkedHashMap<>();
    private final Map<String, ContextFunction> contextFunctions = new LinkedHashMap<>();
    private final Map<String, Expr> spatialVariables = new LinkedHashMap<>();
    private final IdentityHashMap<ScalarNode, AstNode> parsed = new IdentityHashMap<>();
    private final List<String> resolving = new ArrayList<>();
    private long operations;
    private int depth;

    public Scope(Map<String, Stratum> strata, DiagnosticCollector diagnostics) {
        this(strata, false, diagnostics);
    }

    public Scope(Map<String, Stratum> strata, boolean keepsArrays, DiagnosticCollector diagnostics) {
        this(null, strata, keepsArrays, diagnostics);
    }

    private Scope(
            @Nullable Scope outer, Map<String, Stratum> strata, boolean keepsArrays, DiagnosticCollector diagnostics) {
        this.keepsArrays = keepsArrays;
        this.outer = outer;
        this.strata = strata;
        this.diagnostics = diagnostics;
    }

    public Scope inner() {
        return new Scope(this, strata, keepsArrays, diagnostics);
    }

    public Map<String, Stratum> strata() {
        return strata;
    }

    /** Whether an indexed entry is resolved as one array. Otherwise it is resolved once for each group. */
    public boolean keepsArrays() {
        return keepsArrays;
    }

    /** Declares a name that has a value for each of its elements. */
    public Symbol declare(Symbol.Role role, IndexedName indexedName, IntFunction<Expr> values) {
        return declare(Symbol.expanded(role, indexedName, values));
    }

    public Symbol declareArray(Symbol.Role role, IndexedName indexedName, Supplier<Expr> array) {
        return declare(Symbol.ofArray(role, indexedName, array));
    }

    public Symbol declare(Symbol symbol) {
        IndexedName indexedName = symbol.indexedName();
        Symbol first = symbols.putIfAbsent(indexedName.name(), symbol);
        if (first != null) {
            throw clash(indexedName, first);
        }
        countOperations(
                keepsArrays || symbol.role() == Symbol.Role.PARAMETER
                        ? 1
                        : symbol.family().size(),
                indexedName.key().span());
        return symbol;
    }

    /** Declares a name whose expression is resolved on first use, so that definitions may come in any order. */
    public Symbol define(Symbol.Role role, IndexedName indexedName, Node value) {
        Map<Integer, Expr> known = new HashMap<>();
        if (keepsArrays) {
            return declareArray(
                    role,
                    indexedName,
                    () -> resolveDefinition(
                            known,
                            0,
                            indexedName.name(),
                            indexedName,
                            () -> Selection.all(indexedName).resolve(value, this)));
        }
        List<IndexedName.Element> elements = indexedName.elements(value);
        return declare(
                role,
                indexedName,
                offset -> resolveDefinition(
                        known, offset, elements.get(offset).name(), indexedName, () -> resolve(elements.get(offset))));
    }

    private Expr resolveDefinition(
            Map<Integer, Expr> known, int offset, String name, IndexedName indexedName, Supplier<Expr> resolution) {
        Expr expr = known.get(offset);
        if (expr != null) {
            return expr;
        }
        int first = resolving.indexOf(name);
        if (first >= 0) {
            if (keepsArrays && !indexedName.indices().isEmpty()) {
                throw new ExpansionNeeded("'" + name + "' is defined in terms of its other groups");
            }
            throw circular(indexedName.key().span(), resolving.subList(first, resolving.size()));
        }
        resolving.add(name);
        try {
            expr = diagnostics.attempt(resolution, Expr.ONE);
        } finally {
            resolving.remove(resolving.size() - 1);
        }
        known.put(offset, expr);
        return expr;
    }

    public static InvalidInputException clash(IndexedName name, Symbol first) {
        return new InvalidInputException(
                ErrorCode.NAME_CLASH,
                name.key().span(),
                "'" + name.name() + "' is already the " + first.role().label() + " on line "
                        + first.indexedName().key().span().line(),
                "rename one of them");
    }

    public static InvalidInputException circular(Span span, List<String> cycle) {
        return new InvalidInputException(
                ErrorCode.CIRCULAR,
                span,
                "'" + cycle.get(0) + "' depends on itself: " + String.join(" -> ", cycle) + " -> " + cycle.get(0),
                "give one of them a value that does not use the others");
    }

    /**
     * Adds a spatial variable: x, y or a region. As with built-in names, a name that the modeller declares takes
     * precedence.
     */
    public void addSpatialVariable(String name) {
        spatialVariables.put(name, Expr.variable(VariableKind.SPATIAL, spatialVariables.size()));
    }

    Map<String, Expr> spatialVariables() {
        return outer == null ? spatialVariables : outer.spatialVariables();
    }

    public void addContextFunction(String name, ContextFunction function) {
        contextFunctions.put(name, function);
    }

    public Optional<Symbol> find(String name) {
        return Optional.ofNullable(outer)
                .flatMap(scope -> scope.find(name))
                .or(() -> Optional.ofNullable(symbols.get(name)));
    }

    /** Returns the symbol with this name, which must have one of the roles. */
    public Symbol require(String name, Span span, Symbol.Role... roles) {
        List<Symbol.Role> allowed = List.of(roles);
        List<Symbol> candidates =
                symbols().filter(symbol -> allowed.contains(symbol.role())).toList();
        return candidates.stream()
                .filter(symbol -> symbol.indexedName().name().equals(name))
                .findFirst()
                .orElseThrow(() -> {
                    String wanted = allowed.stream().map(Symbol.Role::label).collect(Collectors.joining(" or "));
                    List<String> names = candidates.stream()
                            .map(symbol -> symbol.indexedName().name())
                            .toList();
                    return find(name)
                            .map(other -> new InvalidInputException(
                                    ErrorCode.MISPLACED,
                                    span,
                                    "'" + name + (other.role().label().matches("[aeiou].*") ? "' is an " : "' is a ")
                                            + other.role().label() + ", not a " + wanted,
                                    other.role() == Symbol.Role.COMPARTMENT && allowed.contains(Symbol.Role.PARAMETER)
                                            ? "let it start at a parameter, as in '" + name + ": " + name
                                                    + "0', and vary that"
                                            : NameSuggestions.suggest("", names)))
                            .orElseGet(() -> new InvalidInputException(
                                    ErrorCode.UNKNOWN_NAME,
                                    span,
                                    "'" + name + "' is not a " + wanted + " of the model",
                                    NameSuggestions.suggest(name, names)));
                });
    }

    /** Returns the compartments or parameters that a key selects, by index, each with its part of the value. */
    public Map<Integer, IndexedName.Element> select(ScalarNode key, Node value, Symbol.Role role) {
        Symbol symbol = require(IndexedName.nameOf(key), key.span(), role);
        Map<Integer, IndexedName.Element> selected = new LinkedHashMap<>();
        IndexedName selecting = IndexedName.selecting(key, symbol.indexedName().dimensions());
        List<IndexedName.Element> elements = symbol.family().domain().isSparse()
                ? SparseSelection.elements(selecting, symbol.family(), value)
                : selecting.elements(value);
        elements.forEach(
                element -> selected.put(symbol.values().apply(element.offset()).index(), element));
        return selected;
    }

    /** Returns the indices of the compartments that a name, or a list of names, selects. */
    public List<Integer> compartments(Node names) {
        return names.items().stream()
                .map(item -> item.scalar("a compartment"))
                .flatMap(name -> select(name, name, Symbol.Role.COMPARTMENT).keySet().stream())
                .distinct()
                .toList();
    }

    /** Resolves an expression that may use only some kinds of variable. */
    public Expr resolve(
            Node value, Map<String, StratumLevel> bindings, String allowedDescription, VariableKind... kinds) {
        Expr expr = resolve(value, bindings);
        if (!expr.usesOnly(kinds)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    value.span(),
                    "this can depend only on " + allowedDescription,
                    "use a parameter, which an event may set");
        }
        return expr;
    }

    public Expr resolve(IndexedName.Element element) {
        return resolve(element.value(), element.bindings());
    }

    public Expr resolve(Node value, Map<String, StratumLevel> bindings) {
        ScalarNode text = value.scalar("a number or an expression");
        return NumberReader.literal(text).orElseGet(() -> new NameResolver(this, text, bindings).resolve(parse(text)));
    }

    public AstNode parse(ScalarNode text) {
        return parsed.computeIfAbsent(text, key -> Parser.expression(key, this::declares));
    }

    public boolean declares(String name) {
        return find(name).isPresent();
    }

    /** The symbols with a role, in the order of their declarations. */
    public List<Symbol> symbols(Symbol.Role role) {
        return symbols().filter(symbol -> symbol.role() == role).toList();
    }

    Stream<Symbol> symbols() {
        return Stream.concat(outer == null ? Stream.empty() : outer.symbols(), symbols.values().stream());
    }

    Map<String, ContextFunction> contextFunctions() {
        Map<String, ContextFunction> all = outer == null ? new LinkedHashMap<>() : outer.contextFunctions();
        all.putAll(contextFunctions);
        return all;
    }

    DiagnosticCollector diagnostics() {
        return diagnostics;
    }

    public void countOperations(int more, Span span) {
        if (outer != null) {
            outer.countOperations(more, span);
            return;
        }
        operations += more;
        InvalidInputException.throwIfPassed(
                (double) operations,
                Limits.OPERATIONS,
                "operations, with all groups expanded,",
                span,
                "use fewer groups, or name repeated sums under 'define'");
    }

    /**
     * Runs a step one level of nesting deeper, and enforces the limit on depth. Nesting through definitions counts too.
     */
    Expr nested(Span span, Supplier<Expr> step) {
        countOperations(1, span);
        try {
            InvalidInputException.throwIfPassed(
                    ++depth, MAX_DEPTH, "levels of nesting", span, "list each definition before those that use it");
            return step.get();
        } finally {
            depth--;
        }
    }
}
