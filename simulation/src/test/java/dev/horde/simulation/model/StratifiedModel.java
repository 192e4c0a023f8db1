package dev.horde.simulation.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An epidemic in two strata, whose forms of mixing, movement, events and results are drawn at random. */
final class StratifiedModel {
    private static final List<String> FORCES = List.of(
            "sum(o in age, C[age, o] * I[town, o] / N[town, o])",
            "sum(b in town, sum(o in age, T[town, b] * C[o, age] * I[b, o])) / 300",
            "sum(b in town, T[b, town] * I[b, age] / (S[b, age] + I[b, age] + R[b, age] + 1))",
            "sum(b in town, if(b != town, I[b, age] / abs(b - town), 0)) / 200",
            "sum(b in town, W[town, b] * (I[b, age] + 0.1 * I[town, age])) / 60",
            "sum(b in town, (W[town, b] + W[b, town]) * I[b, 1]) / 150",
            "(I[town, age] + I[town - 1, age] + I[town + 1, age] + I[town, age + 1]) / 150",
            "sum(b in town, sum(o in age, I[b, o])) / sum(b in town, sum(o in age, N[b, o] + R[b, o]))",
            "1 - exp(-sum(o in age, C[age, o] * I[town, o]) / 100)",
            "sum(b in town, T[town, b] * I[b, age] / (1 + I[b, age] + I[town, age])) / 9",
            "sum(b in town, pair[b, town] * I[b, age]) / 400",
            "sum(b in town, T[b, b] * exp(-beta * abs(town - b)) * I[b, age]) / 90",
            "sum(o in age, T[town, 1] * C[o, o] * I[town, o]) * sum(b in town, I[b, age] > 3) / 300",
            "sum(b in town, W[town + 1, b] * I[b - 1, age] * (1 + sin(t + b) / 2)) / 60");
    private static final List<String> FACTORS =
            List.of("1", "(1 + 0.3 * cos(t))", "if(t > town, 1, 0.5)", "(1 + pulse(age + 1, 0.5))", "level[age]");
    private static final List<Map.Entry<String, String>> FLOWS = List.of(
            Map.entry("older[town, age]", "S[town, age] -> S[town, age + 1] @ 0.05 * S[town, age]"),
            Map.entry("west[town, age]", "I[town, age] -> I[town - 1, age] @ 0.1 * I[town, age] * town / 5"),
            Map.entry("move[a in town, b in town, age]", "I[a, age] -> I[b, age] @ 0.1 * W[a, b] * I[a, age]"),
            Map.entry("trade[a in town, b in town]", "R[a, 1] -> S[b, 2] @ 0.02 * T[a, b] * R[a, 1]"),
            Map.entry("born[town]", " -> S[town, 1] @ 0.01 * sum(o in age, S[town, o])"),
            Map.entry("treat[town, age]", "I[town, age] -> H @ 0.05 * I[town, age] / (1 + H / 50)"),
            Map.entry(
                    "meet[town, a in age, b in age]",
                    "R[town, a] + R[town, b] -> S[town, a] + R[town, b] @ 0.002 * R[town, a] * R[town, b]"),
            Map.entry("leak", "S[1, 2] -> R[2, 1] @ 0.1 * S[1, 2]"));
    private static final List<Map.Entry<String, Map<String, String>>> EVENTS = List.of(
            Map.entry("at: 3.5", Map.of("S[town, 1]", "floor(S[town, 1] / 2)")),
            Map.entry("at: [2, 6]", Map.of("level[age]", "level[age] * (0.5 + age / 10)")),
            Map.entry("at: 4.5", Map.of("W[a in town, b in town]", "W[a, b] / 3")),
            Map.entry(
                    "once: true, when: \"sum(b in town, sum(o in age, R[b, o])) > 20.5\"", Map.of("beta", "beta / 2")),
            Map.entry("at: 1.5", Map.of("I[2, age]", "I[2, age] + age")));

    private final Map<String, Integer> strata = new LinkedHashMap<>();
    private final Map<String, Map<String, String>> sections = new LinkedHashMap<>();
    private final Map<String, String> tables = new LinkedHashMap<>();
    private final Map<String, String> numbers = new LinkedHashMap<>();
    private final List<Map.Entry<String, Map<String, String>>> events = new ArrayList<>();
    private final Map<String, String> outputs = new LinkedHashMap<>();
    private final Map<String, String> metrics = new LinkedHashMap<>();
    private final WrittenOut writtenOut = new WrittenOut(strata);

    /** A local model has no events and no sums over towns, so that it suits the spatial engines too. */
    StratifiedModel(Random random, int maxTowns, boolean local) {
        int towns = 2 + random.nextInt(maxTowns - 1);
        int ages = 2 + random.nextInt(2);
        strata.putAll(Map.of("town", towns, "age", ages));
        table("C[age, age]", ages, ages, () -> 1 + random.nextInt(9));
        table("T[town, town]", towns, towns, () -> 1 + random.nextInt(9));
        table("W[town, town]", towns, towns, () -> random.nextInt(towns) == 0 ? 1 + random.nextInt(20) : 0);
        table("N[town, age]", towns, ages, () -> 200 + 10 * random.nextInt(20));
        add("compartments", "S[town, age]", "N[town, age] - I[town, age]");
        add("compartments", "I[town, age]", "if(town <= 2, 2 + age, 0)");
        add("compartments", "R[town, age]", "0");
        add("compartments", "H", "0");
        add("parameters", "beta", "0.8");
        add("parameters", "level[age]", "1");
        add("define", "pair[a in town, b in town]", "T[a, b] * (a + 2 * b) / 5");
        add(
                "define",
                "force[town, age]",
                local
                        ? "sum(o in age, C[age, o] * I[town, o]) / 40"
                        : "(" + pick(FORCES, random) + " + " + pick(FORCES, random) + ") * " + pick(FACTORS, random));
        add("flows", "infection[town, age]", "S[town, age] -> I[town, age] @ beta * force[town, age] * S[town, age]");
        add("flows", "recovery[town, age]", "I[town, age] -> R[town, age] @ I[town, age] / (2 + age)");
        for (int i = 0; i < 3; i++) {
            Map.Entry<String, String> flow = pick(local ? FLOWS.subList(0, 2) : FLOWS, random);
            add("flows", flow.getKey(), flow.getValue());
        }
        IntStream.range(0, local ? 0 : random.nextInt(3)).forEach(i -> events.add(pick(EVENTS, random)));
        outputs.put("ill[age, town]", "I[town, age]");
        outputs.put("well[town]", "sum(o in age, S[town, o] + 2 * R[town, o])");
        outputs.put("cases[age]", "sum(b in town, cumulative(infection[b, age]))");
        outputs.put("treated", "H");
        metrics.put("highest[town]", "peak(sum(o in age, I[town, o]))");
        metrics.put("burden[age]", "integral(sum(b in town, I[b, age]))");
        metrics.put("reached[town]", "min(20, first_time(R[town, 1] > 1.5))");
        metrics.put("top", "peak(sum(b in town, I[b, 2]))");
    }

    private static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void add(String section, String key, String value) {
        sections.computeIfAbsent(section, unused -> new LinkedHashMap<>()).put(key, value);
    }

    /** Adds a matrix of parameters, in tenths. */
    private void table(String key, int rows, int columns, Supplier<Integer> tenths) {
        List<List<Double>> values = new ArrayList<>();
        for (int row = 1; row <= rows; row++) {
            values.add(Stream.generate(() -> tenths.get() / 10.0).limit(columns).toList());
            for (int column = 1; column <= columns; column++) {
                numbers.put(
                        key.charAt(0) + "_" + row + "_" + column,
                        values.get(row - 1).get(column - 1).toString());
            }
        }
        tables.put(key, values.toString());
    }

    /** The sweep with its indices. An unused family makes it large enough to be kept as arrays. */
    String indexed() {
        String model = "strata: {unused: 3000, town: %d, age: %d}, ".formatted(strata.get("town"), strata.get("age"));
        return sweep(model, tables, (key, value) -> Map.of(key, value))
                .replace("define: {", "define: {\"ballast[unused]\": unused, ");
    }

    String byHand() {
        return sweep("", numbers, writtenOut::entries);
    }

    private String sweep(
            String start, Map<String, String> matrices, BiFunction<String, String, Map<String, String>> write) {
        Function<Map<String, String>, String> entries = all -> all.entrySet().stream()
                .flatMap(entry -> write.apply(entry.getKey(), entry.getValue()).entrySet().stream())
                .map(entry -> "\"" + entry.getKey() + "\": \"" + entry.getValue() + "\"")
                .collect(Collectors.joining(",\n  "));
        StringBuilder text = new StringBuilder("model: {" + start);
        sections.forEach((name, all) -> {
            text.append("\n ").append(name).append(": {");
            if (name.equals("parameters")) {
                matrices.forEach((key, value) -> text.append('"')
                        .append(key)
                        .append("\": ")
                        .append(value)
                        .append(", "));
            }
            text.append(entries.apply(all)).append("},");
        });
        String eventText = events.stream()
                .map(event -> "{" + write.apply("when", event.getKey()).get("when") + ", set: {"
                        + entries.apply(event.getValue()) + "}}")
                .collect(Collectors.joining(", "));
        return text + "\n events: [" + eventText + "]}\ntime: {end: 10, every: 5}\noutputs: {" + entries.apply(outputs)
                + "}\nmetrics: {" + entries.apply(metrics) + "}\n";
    }
}
