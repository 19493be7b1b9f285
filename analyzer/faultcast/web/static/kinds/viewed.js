// What the kinds share that are looked at rather than drawn. Their graph has no elements; its settings are the model.
import { emptyGraph } from "./graph.js";

export const viewed = (name) => ({
  name,
  symbol: name,
  isBlank: () => false,
  read: (document) => emptyGraph(name, document),
  write: (graph) => ({ ...graph.settings }),
  draw: () => [],
  locate: (_, place) => ({ id: null, field: place === "at" ? "times" : place }),
});
