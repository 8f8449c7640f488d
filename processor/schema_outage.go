package processor

import "example.com/alpa/processor/internal/input"

// registryOutage is how many partitions wait for the Schema Registry, and why the last began to.
type registryOutage struct {
	waiting int
	cause   error
}

// awaitsRegistry logs an outage once, however many partitions run into it.
func (b *board) awaitsRegistry(cause error) (over func(answered bool)) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	outage := &b.registryOutage
	if outage.waiting++; outage.waiting == 1 {
		b.log.Warn("waiting for the Schema Registry", "cause", cause)
	}
	outage.cause = cause
	return func(answered bool) {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		if outage.waiting--; outage.waiting == 0 && answered {
			b.log.Info("the Schema Registry answers again")
		}
	}
}

func (r Replay) registryWait() input.RegistryWait {
	return input.RegistryWait{Patience: commandPatience, OnOutage: func(cause error) func(bool) {
		if r.Notify != nil {
			r.Notify("waiting for the Schema Registry: " + cause.Error())
		}
		return func(bool) {}
	}}
}
