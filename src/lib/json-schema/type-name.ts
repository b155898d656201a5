import { capitalize } from '../../core/model/text.ts';

/** `volume_changed` gives `VolumeChanged`. The result may be empty, or start with a digit. */
export function typeNameOf(text: string): string {
  return (text.match(/[\p{L}\p{N}]+/gu) ?? []).map(capitalize).join('');
}
