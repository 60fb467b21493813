import { css } from "./style.ts";

/** The style of cards and arrows. */
export const DIAGRAM_STYLE: string = css`
  .diagram {
    position: relative;
    box-sizing: content-box;
    margin: auto;
    border: 18px solid transparent;
  }
  .diagram > * {
    position: absolute;
  }
  .diagram svg {
    overflow: visible;
  }
  .label {
    color: var(--quiet);
    font-size: 12px;
    text-align: center;
  }
  .card {
    display: grid;
    align-content: center;
    padding: 5px 10px;
    border: 1px solid color-mix(in srgb, var(--tone) 55%, var(--panel));
    border-radius: 7px;
    background: color-mix(in srgb, var(--tone) 9%, var(--panel));
    color: inherit;
    line-height: 1.3;
    overflow-wrap: anywhere;
  }
  .card:hover {
    border-color: var(--tone);
    text-decoration: none;
  }
  .card[aria-current="page"] {
    border-color: var(--tone);
    box-shadow: 0 0 0 1px var(--tone), 0 0 0 5px color-mix(in srgb, var(--tone) 18%, transparent);
  }
  .card b,
  .card span {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 6;
  }
  .card b {
    font-size: 13px;
    font-weight: 600;
  }
  .card span {
    color: var(--quiet);
    font-size: 11.5px;
  }
  .card.faulty span {
    color: var(--red);
  }
  .card i {
    position: absolute;
    top: -10px;
    right: 8px;
    padding: 0 6px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--panel);
    font-size: 10.5px;
    font-style: normal;
  }
  marker path {
    fill: var(--wire);
    fill: context-stroke;
  }
  .wire {
    fill: none;
    stroke: var(--wire);
    stroke-width: 1.2;
    marker-end: url(#arrow);
  }
  .wire.loose {
    stroke-dasharray: 4 3;
  }
  .wire.lit {
    stroke: var(--text);
  }
  .wire.back {
    stroke: var(--violet);
  }
  .wire.troubled {
    stroke: var(--red);
  }
  .faded {
    opacity: 0.22;
  }
`;
