package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/augmatch/internal/families"
	"example.com/augmatch/internal/usage"
)

func newGenerate() *cobra.Command {
	var spec families.Spec
	cmd := &cobra.Command{
		Use:   "generate FAMILY",
		Short: "Write a benchmark graph to standard output",
		Long: `Write a benchmark graph to standard output, as "u v weight" lines in random order.
No edge is stored, so the graph may be of any size. Rows may repeat a pair.

Families:
  uniform    random pairs with weights up to a million
  ties       random pairs with only three weights
  product    everyone prefers the same vertices
  social     a few hubs, and log-normal weights
  geometric  near points of a square: rich in triangles
  mesh       a triangulated grid of nearly equal weights; ignores --edges
  paths      short paths on which greedy gets one half
  cycles     squares that only a whole cycle improves

Shapes of real jobs:
  lowrank    two sides, every pair scored by a dot product
  rankone    two sides, every pair weighing i × j
  caliper    treated and controls with nearby scores: a long thin band
  linkage    small cliques of nearly equal scores, with weak links between them
  offset     random pairs with a billion added to every weight
  tiers      random pairs with priorities as powers of a hundred
  lopsided   few items and very many people
  cactus     triangles joined into a tree, with equal weights; ignores --edges
  lattice    a cubic grid of equal weights; ignores --edges`,
		Example:   `  augmatch generate geometric --vertices 100000 --edges 500000 --seed 7 > graph.txt`,
		Args:      cobra.ExactArgs(1),
		ValidArgs: slices.Concat(families.Names, families.Shapes),
		RunE: func(cmd *cobra.Command, args []string) error {
			spec.Family = args[0]
			if !cmd.Flags().Changed("edges") {
				spec.Edges = 5 * spec.Vertices
			}
			if err := spec.Validate(); err != nil {
				return usage.Error(err.Error())
			}
			return onStdout(spec.Write(cmd.Context(), cmd.OutOrStdout()))
		},
	}
	(&flagGroups{cmd: cmd}).add("Flags", func(f *pflag.FlagSet) {
		f.Int64Var(&spec.Vertices, "vertices", 1000, "use `N` vertices")
		f.Int64Var(&spec.Edges, "edges", 0, "write about `M` edges (default 5 × N)")
		f.Uint64Var(&spec.Seed, "seed", 1, "the seed")
	})
	return cmd
}
