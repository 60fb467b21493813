import { defineScope, type Module, token } from "@rulewire/inject";
import { Journal, Room } from "./services.ts";

const RoomName = token<string>("RoomName");

export const PerRoom = defineScope("room", [RoomName]);

export const app: Module = (rc) =>
  rc.setManifest(Journal, [])
    .setManifest(Room, [RoomName, Journal], {
      lifetime: PerRoom,
      initAsync: (room) => room.join(),
      dispose: (room) => room.leave(),
    });
