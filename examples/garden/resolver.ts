import { Activity, Create, first, idOf, Note, textOf } from "fedloom";
import { depicts, JSONResolver, Plant, Water } from "./generated/index.js";

/** Says in a line what a payload means. */
export const resolver: JSONResolver<unknown, string> = new JSONResolver()
  .on(Water, (water) => {
    const plant = first(water.object);
    return `Water: ${water.litres} litres for ${Plant.is(plant) ? plant.species : idOf(plant)}`;
  })
  .on(Create, (create) => {
    const note = create.object?.find(Note.is);
    return note ? `Note: "${textOf(note, "content", "it")}", depicting ${idOf(depicts.get(note))}` : "Create";
  })
  .on(Activity, (activity) => `Another activity: ${activity.type} by ${idOf(activity.actor)}`)
  .otherwise((value) => `Unknown type, kept whole: ${value.type}`);
