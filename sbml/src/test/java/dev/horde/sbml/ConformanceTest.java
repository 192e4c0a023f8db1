package dev.horde.sbml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs the SBML Test Suite and published models, each with its own pass criteria. HORDE_TEST_DATA names the folder that
 * holds their archives.
 */
class ConformanceTest {
    @TempDir
    Path folder;

    @TestFactory
    Stream<DynamicTest> timeCoursesMatchOrNameTheUnsupportedFeature() throws IOException {
        Path suite = unpack("sbml-semantic.zip");
        return rows(suite.resolve("index.tsv"), "\t").stream()
                .map(tags -> dynamicTest(tags.get("case"), () -> {
                    Path caseFolder = suite.resolve(tags.get("case"));
                    if (tags.toString().matches(".*\\b(AlgebraicRule|FastReaction|comp)\\b.*")) {
                        assertThatThrownBy(() -> timeCourse(caseFolder))
                                .as(tags.get("case"))
                                .isInstanceOf(InvalidInputException.class)
                                .hasMessageContaining("Horde does not support");
                    } else {
                        assertThatCode(() -> timeCourse(caseFolder))
                                .as(tags.get("case"))
                                .doesNotThrowAnyException();
                    }
                }));
    }

    private static void timeCourse(Path caseFolder) throws IOException, InterruptedException {
        Properties settings = settings(caseFolder);
        List<String> variables = names(settings, "variables");
        String outputs = IntStream.range(0, variables.size())
                .mapToObj(i -> "v" + i + ": '" + outputExpression(settings, variables.get(i)) + "'")
                .collect(Collectors.joining(", "));
        SbmlFixture solved = SbmlFixture.of(
                model(caseFolder), time(settings) + "ode: {rtol: 1e-9, atol: 1e-16}\noutputs: {" + outputs + "}");
        List<String> expected = Files.readAllLines(file(caseFolder, "-results.csv")).stream()
                .skip(1)
                .filter(line -> !line.isBlank())
                .toList();
        for (int i = 0; i < variables.size(); i++) {
            double[] got = solved.means("v" + i);
            assertThat(got).hasSize(expected.size());
            for (int row = 0; row < got.length; row++) {
                double want = Double.parseDouble(
                        expected.get(row).split(",", -1)[i + 1].replace("INF", "Infinity"));
                double tolerance = Double.parseDouble(settings.getProperty("absolute"))
                        + Double.parseDouble(settings.getProperty("relative")) * Math.abs(want);
                assertThat(got[row])
                        .as("%s in row %d", variables.get(i), row)
                        .isCloseTo(want, within(Double.isFinite(want) ? tolerance : 0));
            }
        }
    }

    /**
     * A correct simulator fails the test for about 0.3% of the means by chance, and for more of the standard deviations
     * where counts have heavy tails. A point that fails must therefore pass with ten times as many members, where a
     * real error would be three times as many standard errors.
     */
    @TestFactory
    Stream<DynamicTest> stochasticCasesMatchTheExpectedMeansAndStandardDeviations() throws IOException {
        Path suite = unpack("sbml-stochastic.zip");
        return rows(suite.resolve("index.tsv"), "\t").stream()
                .map(tags -> dynamicTest(tags.get("case"), () -> {
                    Path caseFolder = suite.resolve(tags.get("case"));
                    List<String> missed = failingPoints(caseFolder, 10_000);
                    // The suite says that its criterion for the standard deviation does not apply to this skewed case.
                    missed.removeIf(point -> tags.get("case").equals("00003") && point.startsWith("spread"));
                    if (!missed.isEmpty()) {
                        System.out.println("Case " + tags.get("case") + " misses at 10,000 members: " + missed);
                        assertThat(failingPoints(caseFolder, 100_000))
                                .as(tags.get("case"))
                                .doesNotContainAnyElementsOf(missed);
                    }
                }));
    }

    private static List<String> failingPoints(Path caseFolder, int n) throws IOException, InterruptedException {
        Properties settings = settings(caseFolder);
        List<String> variables = names(settings, "variables");
        SbmlFixture solved = SbmlFixture.of(
                model(caseFolder),
                time(settings) + "engine: ssa\nmembers: " + n + "\noutputs: "
                        + variables.stream()
                                .map(v -> outputExpression(settings, v))
                                .toList());
        List<Map<String, String>> expected = rows(file(caseFolder, "-results.csv"), ",");
        List<String> missed = new ArrayList<>();
        for (String variable : variables) {
            double[] mean = solved.means(outputExpression(settings, variable));
            double[] sd = solved.series(outputExpression(settings, variable), ScenarioStatistics.Measure.SD);
            assertThat(mean).hasSize(expected.size());
            for (int row = 0; row < mean.length; row++) {
                double mu = Double.parseDouble(expected.get(row).get(variable + "-mean"));
                double sigma = Double.parseDouble(expected.get(row).get(variable + "-sd"));
                if (sigma == 0 ? mean[row] != mu : !(Math.sqrt(n) * Math.abs(mean[row] - mu) / sigma < 3)) {
                    missed.add("mean of " + variable + " in row " + row);
                }
                if (sigma == 0
                        ? sd[row] != 0
                        : !(Math.sqrt(n / 2.0) * Math.abs(sd[row] * sd[row] / (sigma * sigma) - 1) < 5)) {
                    missed.add("spread of " + variable + " in row " + row);
                }
            }
        }
        return missed;
    }

    @ParameterizedTest
    @ValueSource(strings = {"petab-Bertozzi_PNAS2020", "petab-Giordano_Nature2020"})
    void petabModelsMatchTheirReferenceOutput(String name) throws IOException, InterruptedException {
        Path caseFolder = unpack("biomodels.zip").resolve(name);
        String xml = Files.readString(caseFolder.resolve("model.xml"));
        Map<String, String> nominal = rows(caseFolder.resolve("parameters.tsv"), "\t").stream()
                .collect(Collectors.toMap(row -> row.get("parameterId"), row -> row.get("nominalValue")));
        String outputs = rows(caseFolder.resolve("observables.tsv"), "\t").stream()
                .map(row -> row.get("observableId") + ": " + row.get("observableFormula"))
                .collect(Collectors.joining(", "));
        List<Map<String, String>> reference = rows(caseFolder.resolve("simulations.tsv"), "\t");
        List<Double> times = reference.stream()
                .map(row -> Double.valueOf(row.get("time")))
                .distinct()
                .sorted()
                .toList();
        int compared = 0;
        for (Map<String, String> condition : rows(caseFolder.resolve("conditions.tsv"), "\t")) {
            Map<String, String> values = new TreeMap<>(nominal);
            condition.forEach((key, value) -> values.put(key, nominal.getOrDefault(value, value)));
            values.keySet().removeIf(id -> !xml.contains(" id=\"" + id + "\""));
            SbmlFixture solved = SbmlFixture.of(
                    caseFolder.resolve("model.xml"),
                    "time: {end: " + times.get(times.size() - 1) + ", at: " + times
                            + "}\node: {rtol: 1e-10, atol: 1e-18}\noutputs: {" + outputs + "}\nset: "
                            + values.toString().replace("=", ": "));
            for (Map<String, String> row : reference) {
                if (row.get("simulationConditionId").equals(condition.get("conditionId"))) {
                    double want = Double.parseDouble(row.get("simulation"));
                    assertThat(solved.means(row.get("observableId"))[times.indexOf(Double.valueOf(row.get("time")))])
                            .as("%s", row)
                            .isCloseTo(want, within(1e-5 * Math.abs(want) + 1e-14));
                    compared++;
                }
            }
        }
        assertThat(compared).isEqualTo(reference.size());
    }

    @TestFactory
    Stream<DynamicTest> publishedModelsRunAsTheyAre() throws IOException {
        Path models = unpack("biomodels.zip");
        return rows(models.resolve("index.tsv"), "\t").stream()
                .map(row -> dynamicTest(row.get("model"), () -> {
                    SbmlFixture solved = SbmlFixture.of(
                            models.resolve(row.get("model")).resolve("model.xml"),
                            "time: {end: " + row.get("end") + "}");
                    assertThat(solved.sweep().experiment().outputSpec().outputs())
                            .hasSizeGreaterThanOrEqualTo(Integer.parseInt(row.get("species")));
                }));
    }

    private Path unpack(String archive) throws IOException {
        String data = System.getenv("HORDE_TEST_DATA");
        if (data == null) {
            System.out.println("SKIPPED: " + archive + ": HORDE_TEST_DATA does not name the folder that holds it.");
        }
        assumeTrue(data != null);
        try (FileSystem zip = FileSystems.newFileSystem(Path.of(data, archive));
                Stream<Path> entries = Files.walk(zip.getPath("/"))) {
            for (Path entry : entries.filter(Files::isRegularFile).toList()) {
                Path copy = folder.resolve(entry.toString().substring(1));
                Files.createDirectories(copy.getParent());
                Files.copy(entry, copy);
            }
        }
        return folder;
    }

    private static List<Map<String, String>> rows(Path file, String separator) throws IOException {
        List<String[]> lines = Files.readString(file)
                .replace("\uFEFF", "")
                .lines()
                .filter(line -> !line.isBlank())
                .map(line -> line.split(separator, -1))
                .toList();
        return lines.stream()
                .skip(1)
                .map(cells -> IntStream.range(0, cells.length)
                        .boxed()
                        .collect(Collectors.toMap(i -> lines.get(0)[i].strip(), i -> cells[i])))
                .toList();
    }

    private static Properties settings(Path caseFolder) throws IOException {
        Properties settings = new Properties();
        settings.load(new StringReader(Files.readString(file(caseFolder, "-settings.txt"))));
        return settings;
    }

    private static List<String> names(Properties settings, String key) {
        return Stream.of(settings.getProperty(key).split(",", -1))
                .map(String::strip)
                .toList();
    }

    private static String outputExpression(Properties settings, String name) {
        return Stream.of("concentration", "amount")
                .filter(kind -> names(settings, kind).contains(name))
                .findFirst()
                .map(kind -> kind + "(" + name + ")")
                .orElse(name);
    }

    private static String time(Properties settings) {
        double end = Double.parseDouble(settings.getProperty("duration"));
        int steps = Integer.parseInt(settings.getProperty("steps").strip());
        return "time: {end: " + end + ", at: "
                + IntStream.rangeClosed(0, steps)
                        .mapToObj(i -> i == steps ? end : end * i / steps)
                        .toList() + "}\n";
    }

    private static Path file(Path caseFolder, String ending) {
        return caseFolder.resolve(caseFolder.getFileName() + ending);
    }

    private static Path model(Path caseFolder) {
        return Stream.of("l3v2", "l3v1", "l2v5")
                .map(level -> file(caseFolder, "-sbml-" + level + ".xml"))
                .filter(Files::exists)
                .findFirst()
                .orElseThrow();
    }
}
