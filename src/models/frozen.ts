/**
 * A frozen model from its numbers and its methods. Hidden from enumeration, the methods stay out of logs,
 * comparisons, structured clones and saved files.
 */
export function frozenModel<Fields extends object, Methods extends object>(
  fields: Fields,
  methods: Methods,
): Fields & Methods {
  const model = { ...fields };
  for (const [name, value] of Object.entries<unknown>(methods as Record<string, unknown>))
    Object.defineProperty(model, name, { value });
  return Object.freeze(model) as Fields & Methods;
}
