package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The records that hold the chart data of a sweep's results, and their conversion to JSON for the page's scripts. */
final class ChartData {
    /**
     * A mean or an estimate, with its band. The band's arrays are empty if it has no width.
     *
     * @param samples the number of random members behind each mean
     */
    record Curve(double[] mean, double[] lower, double[] upper, int[] samples) {
        /** Returns a curve without a band. */
        static Curve of(double... values) {
            return new Curve(values, new double[0], new double[0], new int[values.length]);
        }

        Json toJson() {
            return new JsonObject().put("mean", mean).put("lower", lower).put("upper", upper);
        }
    }

    /** The metrics of one scenario. Each curve has one entry for each metric. */
    record Point(
            int scenario,
            String engine,
            @Nullable String caseName,
            double[] values,
            Curve metrics,
            @Nullable Curve differences) {
        Point withMetrics(Curve other) {
            return new Point(scenario, engine, caseName, values, other, differences);
        }

        Json toJson() {
            return new JsonObject()
                    .put("scenario", scenario)
                    .put("engine", engine)
                    .put("caseName", caseName)
                    .put("values", values)
                    .put("metrics", metrics.toJson())
                    .put("differences", differences == null ? Json.NULL : differences.toJson());
        }
    }

    /**
     * The Sobol indices of one factor. {@code first} and {@code total} each have a curve over time for each output,
     * followed by one curve with an entry for each metric.
     */
    record Effects(String factor, List<Curve> first, List<Curve> total) {
        Json toJson() {
            return new JsonObject()
                    .put("factor", factor)
                    .put("first", Json.array(first, Curve::toJson))
                    .put("total", Json.array(total, Curve::toJson));
        }
    }

    record Detail(
            int scenario,
            int members,
            List<Curve> series,
            List<Curve> differences,
            List<Effects> effects,
            List<List<double[]>> paths,
            List<List<double[]>> fieldMeans,
            List<List<double[]>> fieldSds) {
        Detail withSeries(List<Curve> other) {
            return new Detail(scenario, members, other, differences, effects, paths, fieldMeans, fieldSds);
        }

        Json toJson() {
            return new JsonObject()
                    .put("scenario", scenario)
                    .put("members", members)
                    .put("series", Json.array(series, Curve::toJson))
                    .put("differences", Json.array(differences, Curve::toJson))
                    .put("effects", Json.array(effects, Effects::toJson))
                    .put("paths", Json.matrices(paths))
                    .put("fieldMeans", Json.matrices(fieldMeans))
                    .put("fieldSds", Json.matrices(fieldSds));
        }
    }

    record Failed(String scenario, int members, int failed, String reason) {
        Json toJson() {
            return new JsonObject()
                    .put("scenario", scenario)
                    .put("members", members)
                    .put("failed", failed)
                    .put("reason", reason);
        }
    }

    record Results(
            List<String> swept,
            boolean sampled,
            @Nullable String baseline,
            VariableSelection outputs,
            VariableSelection metrics,
            InputCharts inputs,
            double[] times,
            String band,
            Collection<Point> points,
            Collection<Detail> details,
            FieldDownsampler.@Nullable Axes fields,
            Collection<Failed> failures,
            int scenariosFailed) {
        /** Returns the results of a page that shows one member's outputs and inputs over time. */
        static Results ofMember(VariableSelection outputs, InputCharts inputs, double[] times, List<Curve> series) {
            return new Results(
                    List.of(),
                    false,
                    null,
                    outputs,
                    VariableSelection.NONE,
                    inputs,
                    times,
                    "",
                    List.of(new Point(0, "this member", null, new double[0], Curve.of(), null)),
                    List.of(new Detail(0, 1, series, List.of(), List.of(), List.of(), List.of(), List.of())),
                    null,
                    List.of(),
                    0);
        }

        Json toJson() {
            return new JsonObject()
                    .put("swept", Json.strings(swept))
                    .put("sampled", sampled)
                    .put("baseline", baseline)
                    .put("outputs", outputs.toJson())
                    .put("metrics", metrics.toJson())
                    .put("inputs", inputs.toJson())
                    .put(
                            "omittedOverTime",
                            Json.strings(
                                    Stream.concat(outputs.omissions().stream(), inputs.variables().omissions().stream())
                                            .toList()))
                    .put("omittedMetrics", Json.strings(metrics.omissions()))
                    .put("times", times)
                    .put("band", band)
                    .put("points", Json.array(points, Point::toJson))
                    .put("details", Json.array(details, Detail::toJson))
                    .put("fields", fields == null ? Json.NULL : fields.toJson())
                    .put("failures", Json.array(failures, Failed::toJson))
                    .put("scenariosFailed", scenariosFailed);
        }
    }

    private ChartData() {}
}
