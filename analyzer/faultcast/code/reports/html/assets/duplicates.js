// Blocks of code that stand in more than one place.

/** An occurrence has no node if its file is not in this report. */
const duplicates = (data.duplication?.blocks ?? []).map((block) => ({
  ...block,
  places: block.places.map(([path, name, start_line, end_line]) => {
    const place = { path, function: name, start_line, end_line };
    return { ...place, node: nodeOfStep(place) };
  }),
}));

/** A link to each occurrence. */
const occurrencesOf = (places, open) =>
  places.map((place) => {
    const text = breakable(locationOfStep(place));
    return html("small", {}, place.node ? link(text, () => open(place.node)) : text);
  });

const sizeOfDuplicate = ({ lines, places, renamed }) =>
  `${plural(lines, "line")} in ${places.length} places${renamed ? ", with other names or values" : ""}`;

function duplicateList(view, { open }) {
  const shown = duplicates.filter(({ places }) => places.some(({ node }) => node && isInView(view, node)));
  const listOf = (blocks) => expandableList("ul", "plain ranked", blocks, (block) => [
    fixesBadge(block.expected_fixes),
    html("div", {}, sizeOfDuplicate(block), occurrencesOf(block.places, open)),
  ]);
  const small = shown.filter((block) => !block.substantial);
  return [
    quietText("A fix may reach only one copy. Blocks with a copy in the code shown, by the fixes expected in all their copies."),
    html("h3", {}, "Worth merging"),
    listOf(shown.filter((block) => block.substantial)),
    small.length > 0 && [html("h3", {}, "Small or routine"), listOf(small)],
  ];
}
