package main

import "testing"

func TestAnInitialGraphKeepsItsWeightsUnderTheInputsFields(t *testing.T) {
	for _, text := range []string{
		"source,target,weight\na,b,7\n",
		"source,target,amount,weight\na,b,7,2\n",
		`{"source":"a","target":"b","weight":7}`,
		`{"source":"a","target":"b","amount":7,"weight":2}`,
		`graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 7 ] ]`,
	} {
		load := initialFlags{Initial: tempFile(t, text)}.loader(inputFlags{Field: []string{"weight=amount"}}, false, func(string) {})
		initial, err := load(t.Context())
		if err != nil || initial.Events[len(initial.Events)-1].Weight != 7 {
			t.Errorf("%q: got %v, %v", text, initial.Events, err)
		}
	}
}
