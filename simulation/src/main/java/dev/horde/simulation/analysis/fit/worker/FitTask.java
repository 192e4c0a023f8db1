package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.engine.MemberSink;
import java.util.List;

/** What the members of a {@link FitStageSpec} do with their points. */
interface FitTask {
    void run(List<double[]> points, int firstMember, MemberSink sink);
}
