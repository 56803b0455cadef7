export { scalePlane } from "./scale.ts";
