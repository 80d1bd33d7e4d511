package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/augmatch/driver"
)

// pointFlags is what the flags for points give beyond the options.
type pointFlags struct{ against []string }

func (p *pointFlags) add(g *flagGroups, o *driver.Options) {
	g.add("Points, whose every pair is an edge (a=B means column a on the left and B on the right)", func(f *pflag.FlagSet) {
		f.StringVar(&o.Points.Distance, "distance", "", "match at least cost by this `name`: euclidean, squared, manhattan, mahalanobis, haversine or cosine")
		f.StringVar(&o.Points.Similarity, "similarity", "", "match for the greatest similarity: `cosine|dot`")
		f.StringArrayVar(&p.against, "against", nil, "the `input` that holds the right side")
		f.StringVar(&o.Points.Group, "group", "", "rows with `COLUMN=VALUE` are the left side, and the others the right")
		f.StringSliceVar(&o.Points.On, "on", nil, "the `columns` of the coordinates; a..z is a run of them")
		f.StringVar(&o.Points.ID, "id", "", "the `column` of the names (default: the row's number)")
		f.StringSliceVar(&o.Points.Within, "within", nil, "pair only rows that agree in these `columns`")
	})
}

// apply completes the options, and gives ε the default that depends on other flags.
func (p *pointFlags) apply(cmd *cobra.Command, o *driver.Options) {
	if len(p.against) > 0 {
		o.Points.Against = new(driver.Files(p.against...).WithStdin(cmd.InOrStdin()))
	}
	if o.WithDefaults().Objective == driver.MinCost && !cmd.Flags().Changed("epsilon") {
		o.Epsilon = 0
	}
}

// paths looks up the files of the right side, which no output may replace.
func (p *pointFlags) paths(ctx context.Context, o *driver.Options) (_ []string, err error) {
	if o.Points.Against == nil {
		return nil, nil
	}
	*o.Points.Against, err = o.Points.Against.Resolve(ctx)
	return o.Points.Against.Paths(), err
}
