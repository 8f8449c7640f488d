// Package alpa keeps the communities of changing graphs current, by adaptive
// label propagation (Han, Li, Zhao, Su, Zou and Deng, PLoS ONE 12(11), 2017).
//
// Give an [Engine] events with [Engine.Apply]. It answers with what each step
// changed: the nodes whose community is another, and the communities that were
// born, died, split, merged, grew or shrank. A community keeps its id for life,
// and an id is never used twice in a graph.
//
// The package reads no clock, file or network. Its results depend on the
// options and the ordered events alone, on every platform, also across
// [Engine.MarshalBinary] or [Engine.Freeze], and [Load].
package alpa
