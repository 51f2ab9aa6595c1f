// Serves the built page until Ctrl-C.

import { serve } from "./serve";

const { address } = await serve(8080, "/").catch(() => serve(0, "/"));
console.log(`The playground is at ${address}`);
