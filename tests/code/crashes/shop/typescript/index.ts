import { total, weigh } from "./basket";

console.log(process.argv[2] === "busy" ? weigh(5e6) : total([{}]));
