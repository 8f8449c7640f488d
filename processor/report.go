package processor

import (
	"context"
	"fmt"
	"iter"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/api"
	"example.com/alpa/processor/internal/page"
)

// reportHistory is how many life-cycle events a report's timeline is drawn from.
const reportHistory = 1_000_000

func (p *player) writeReport() error {
	if err := page.WriteReport(p.Report, api.New(finished{p}, p.history), p.ReportTitle); err != nil {
		return fmt.Errorf("writing the report: %w", err)
	}
	return nil
}

// finished is a replay as the API sees it.
type finished struct{ *player }

func (p finished) Ask(_ context.Context, _ api.Cost, look func(*alpa.Engine) any) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		if answer := look(p.engine); answer != nil {
			yield(answer, nil)
		}
	}
}

func (p finished) Status() api.Status {
	return api.Status{
		Method: p.engine.Options().Method, State: "finished", Role: "none",
		Records: p.status.Records, Events: p.status.Events, Graphs: p.engine.Stats().Graphs,
	}
}
