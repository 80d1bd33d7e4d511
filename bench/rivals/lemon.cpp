// Prints the weight of LEMON's maximum-weight matching of a file of "u v w" lines with ids from 0.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <charconv>
#include <cstdio>
#include <cstring>
#include <vector>

template <class Number>
static const char* parse(const char* at, const char* end, Number& value) {
  return std::from_chars(at + std::strspn(at, " \t,"), end, value).ptr;
}

int main(int argc, char** argv) {
  std::FILE* file = argc == 2 ? std::fopen(argv[1], "r") : nullptr;
  if (file == nullptr) {
    std::fputs("usage: lemon FILE\n", stderr);
    return 2;
  }
  using Graph = lemon::SmartGraph;
  Graph graph;
  std::vector<double> weights;
  char line[256];
  while (std::fgets(line, sizeof line, file) != nullptr) {
    const char* end = line + std::strlen(line);
    int u = 0, v = 0;
    double w = 0;
    parse(parse(parse(line + std::strspn(line, "\xef\xbb\xbf"), end, u), end, v), end, w);
    if (u == v || w <= 0) continue;
    while (graph.maxNodeId() < u || graph.maxNodeId() < v) graph.addNode();
    graph.addEdge(graph.nodeFromId(u), graph.nodeFromId(v));
    weights.push_back(w);
  }
  Graph::EdgeMap<double> weight(graph);
  for (Graph::EdgeIt e(graph); e != lemon::INVALID; ++e) weight[e] = weights[graph.id(e)];
  lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<double>> matching(graph, weight);
  matching.run();
  std::printf("%.17g\n", matching.matchingWeight());
}
