/// <reference lib="dom" />
// Chat rooms in React 19, with a scope for each. Serve it with:
//
//   cd examples/react && npm install && npm start
import { buildContainer } from "@rulewire/inject";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { Chat } from "./chat.tsx";
import { ScopeContext } from "./scopes.tsx";
import { app } from "./wiring.ts";

const container = buildContainer().apply(app);

createRoot(document.getElementById("root")!).render(
  <StrictMode>
    <ScopeContext value={container}>
      <Chat />
    </ScopeContext>
  </StrictMode>,
);
