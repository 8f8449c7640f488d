package main

import (
	"fmt"
	"strings"

	"example.com/alpa/codec"
)

// renamingFlags turn the input's words for ops and nodes into ours.
type renamingFlags struct {
	Op           []string `placeholder:"VALUE=OP" help:"What a value of op means, such as unfollow=remove_edge or view=ignore; * is any other value."`
	SourcePrefix string   `placeholder:"TEXT" help:"Begins the name of each source, such as user:, to keep it apart from a target of the same name."`
	TargetPrefix string   `placeholder:"TEXT" help:"Begins the name of each target."`
}

func (f renamingFlags) rename(options *codec.Options) error {
	options.SourcePrefix, options.TargetPrefix, options.Ops = f.SourcePrefix, f.TargetPrefix, map[string]string{}
	for _, pair := range f.Op {
		value, op, found := strings.Cut(pair, "=")
		if !found {
			return fmt.Errorf("--op %q has no '=': write it like --op unfollow=remove_edge", pair)
		}
		if earlier, repeated := options.Ops[value]; repeated && earlier != op {
			return fmt.Errorf("--op names %s twice: keep one", value)
		}
		options.Ops[value] = op
	}
	return nil
}
