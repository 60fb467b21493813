// For a recipe that runs in another process: prints its journal, and slows its body down.
import { journal, pace } from "compiled/app.js";

journal.on("log", (...line) => console.log(JSON.stringify(line)));
pace.wait = () => new Promise((resolve) => setTimeout(resolve, 50));
