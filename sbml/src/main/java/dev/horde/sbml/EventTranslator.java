package dev.horde.sbml;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Event;
import org.sbml.jsbml.EventAssignment;
import org.sbml.jsbml.Trigger;

/** Translates SBML events into Horde events. */
final class EventTranslator {
    private final RuntimeContext running;
    private final EvaluationContext.Context context;

    EventTranslator(RuntimeContext running) {
        this.running = running;
        context = running.context;
    }

    List<Node> all() {
        List<Event> events = context.document().model().getListOfEvents().stream()
                .filter(event -> event.isSetTrigger() && event.getTrigger().isSetMath())
                .toList();
        return IntStream.range(0, events.size())
                .<Node>mapToObj(i -> write(
                        events.get(i),
                        events.get(i).isSetId() ? events.get(i).getId() : "event" + (i + 1),
                        events.size() == 1))
                .toList();
    }

    private MappingNode write(Event event, String id, boolean alone) {
        Span span = context.document().place(id);
        Trigger trigger = event.getTrigger();
        boolean level3 = event.getLevel() > 2;
        MappingNode none = new MappingNode(List.of(), span);
        MappingNode written = none.with("name", id)
                .with("when", running.write(trigger.getMath(), span).text());
        written = level3 && !trigger.getInitialValue() ? written : written.with("at_start", "false");
        written = level3 && !trigger.getPersistent() ? written.with("persistent", "false") : written;
        written = with(written, "delay", event.isSetDelay() ? event.getDelay().getMath() : null);
        written = with(
                written, "priority", event.isSetPriority() ? event.getPriority().getMath() : null);

        boolean early = (!event.isSetUseValuesFromTriggerTime() || event.getUseValuesFromTriggerTime())
                && (written.has("delay") || !alone);
        MappingNode remember = none;
        Map<String, ExpressionText> values = new LinkedHashMap<>();
        for (EventAssignment assignment : event.getListOfEventAssignments()) {
            if (assignment.isSetMath()) {
                ExpressionText value = running.write(assignment.getMath(), span);
                if (early && !assignment.getMath().isNumber()) {
                    String name = context.quantities().name(id, assignment.getVariable());
                    remember = remember.with(name, value.text());
                    value = context.draft().parameter(name, 0, span);
                }
                values.put(assignment.getVariable(), value);
            }
        }
        return (remember.entries().isEmpty() ? written : written.with("remember", remember))
                .with("set", assignments(values, none));
    }

    private MappingNode assignments(Map<String, ExpressionText> values, MappingNode none) {
        EvaluationContext after = new EvaluationContext(context) {
            @Override
            ExpressionText value(SbmlSymbol quantity) {
                return Optional.ofNullable(values.get(quantity.id()))
                        .or(() -> quantity.rule().map(math -> write(math, none.span())))
                        .orElseGet(() -> running.value(quantity));
            }
        };
        MappingNode set = none;
        for (SbmlSymbol quantity : context.quantities().all()) {
            ExpressionText value = values.get(quantity.id());
            if (value != null && RuntimeContext.isAmount(quantity)) {
                value = value.times(running.volume(quantity));
            } else if (quantity.rate().isPresent()
                    && running.vessel(quantity).isPresent()
                    && !after.volume(quantity).equals(running.volume(quantity))) {
                // This species is stored as a concentration, but a change of volume must preserve its amount.
                value = (value == null ? running.value(quantity) : value)
                        .times(running.volume(quantity).over(after.volume(quantity)));
            }
            set = value == null ? set : set.with(running.store(quantity), value.text());
        }
        return set;
    }

    private MappingNode with(MappingNode event, String key, @Nullable ASTNode math) {
        return math == null
                ? event
                : event.with(key, running.write(math, event.span()).text());
    }
}
