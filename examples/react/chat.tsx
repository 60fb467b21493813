// Each open room has a scope. A room in the background keeps it, and closing the room ends it.
import { Activity, Suspense, useState, useSyncExternalStore } from "react";
import { ScopeProvider, useAsyncService, useService } from "./scopes.tsx";
import { type Feed, Journal, Room } from "./services.ts";
import { PerRoom } from "./wiring.ts";

const ROOMS = ["kitchen", "garden", "attic"];

function Lines({ feed, label }: { feed: Feed; label: string }) {
  const lines = useSyncExternalStore(feed.subscribe, feed.lines, feed.lines);
  return <ul aria-label={label}>{lines.map((line, index) => <li key={index}>{line}</li>)}</ul>;
}

function RoomView({ onClose }: { onClose: () => void }) {
  const room = useAsyncService(Room);
  return (
    <section>
      <h2>In the {room.name}</h2>
      <button type="button" onClick={() => room.messages.add(`Hello, ${room.name}`)}>Greet</button>
      <button type="button" onClick={onClose}>Close</button>
      <Lines feed={room.messages} label="Messages" />
    </section>
  );
}

export function Chat() {
  const [open, setOpen] = useState(ROOMS.slice(0, 1));
  const [shown, setShown] = useState(ROOMS[0]);

  function show(name: string) {
    if (!open.includes(name)) setOpen([...open, name]);
    setShown(name);
  }

  return (
    <main>
      <nav>
        {ROOMS.map((name) => (
          <button type="button" key={name} onClick={() => show(name)}>{name}</button>
        ))}
      </nav>
      {open.map((name) => (
        <Activity key={name} mode={name === shown ? "visible" : "hidden"}>
          <ScopeProvider kind={PerRoom} input={name}>
            <Suspense fallback={<p>Joining…</p>}>
              <RoomView onClose={() => setOpen(open.filter((other) => other !== name))} />
            </Suspense>
          </ScopeProvider>
        </Activity>
      ))}
      <h2>Journal</h2>
      <Lines feed={useService(Journal)} label="Journal" />
    </main>
  );
}
