// Each kind of model gives the editor the same things:
//   blank, read, write       a new graph; a model file to a graph, and back
//   add, connect, remove     the edits behind the mouse and the keys
//   arrange, draw            automatic layout; the shapes of every element
//   check, locate            mistakes; the element at a solver's place
//   inspect                  the fields and actions for an element, or for the whole model
//   solve, tabs              what to ask of the server, and how to show it
//   settingsBesideTable      the settings that a table cannot hold, each with whether it suits the new table
//   words                    its labels
// A kind that is not drawn by hand has a `view` in place of the edits and the drawing: see viewed.js.
import { blocks } from "./blocks/index.js";
import { formula } from "./blocks/formula.js";
import { growth } from "./growth/index.js";
import { markov } from "./markov/index.js";
import { network } from "./network/index.js";
import { tree } from "./tree/index.js";

export const KINDS = { blocks, formula, network, markov, tree, growth };
export const DRAWN = ["blocks", "network", "markov"];

export function readModel(name, document) {
  const hasFormula = name === "blocks" && (document.works_when ?? null) !== null;
  return KINDS[hasFormula ? "formula" : name].read(structuredClone(document));
}

export const writeModel = (graph) => KINDS[graph.kind].write(graph);
