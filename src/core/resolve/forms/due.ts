import { today } from '../../model/day.ts';
import type { Form } from './assignment.ts';

export function isPastDue({ due }: Form): boolean {
  return due !== undefined && due < today();
}
